// Behaviour that every page shares. The content security policy allows no inline script.

document.querySelector(".site-tabs [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });

document.addEventListener("click", (event) => {
  for (const open of document.querySelectorAll("details[data-dropdown][open]")) {
    if (!open.contains(event.target)) open.open = false;
  }
  if (event.target.closest("[data-print]")) window.print();
  const copyButton = event.target.closest("[data-copy]");
  if (copyButton) copy(document.getElementById(copyButton.dataset.copy), copyButton);
});

// Browsers offer the clipboard only over HTTPS; elsewhere the text is left selected.
function copy(element, button) {
  window.getSelection().selectAllChildren(element);
  navigator.clipboard?.writeText(element.textContent).then(() => { button.textContent = button.dataset.copied; });
}

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  for (const open of document.querySelectorAll("details[data-dropdown][open]")) {
    open.open = false;
    open.querySelector("summary").focus();
  }
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
}, true);

// Publishing or adding a catalogue takes some seconds, in which the pressed button shows that it was heard.
window.addEventListener("submit", ({ defaultPrevented, submitter, target }) => {
  const staysOnThePage = defaultPrevented || target.getAttribute("method") !== "post" || "download" in target.dataset;
  if (!staysOnThePage) submitter?.classList.add("busy");
});
window.addEventListener("pageshow", () => {
  for (const button of document.querySelectorAll("button.busy, input.busy")) button.classList.remove("busy");
});

// htmx ignores a failed request, which would leave people waiting for nothing.
function showFailure() {
  const messages = document.getElementById("messages");
  if (!messages) return;
  const notice = Object.assign(document.createElement("p"), { className: "notice error", id: "request-failure" });
  notice.textContent = messages.dataset.failure;
  messages.replaceChildren(notice);
}
document.addEventListener("htmx:responseError", showFailure);
document.addEventListener("htmx:sendError", showFailure);
document.addEventListener("htmx:beforeSwap", (event) => {
  if (!event.detail.isError) document.getElementById("request-failure")?.remove();
});
