// The answer on show is always the one to the question that is ticked: any change takes it away at once.

const form = document.querySelector("form.needs");
const answer = document.getElementById("answer");
const question = () => new URLSearchParams(new FormData(form)).toString();
let asking = null;

function say(text, className) {
  answer.replaceChildren(Object.assign(document.createElement("p"), { className, textContent: text }));
}

async function ask() {
  asking?.abort();
  const { signal } = (asking = new AbortController());
  const address = `${location.pathname}?${question()}`;
  say(answer.dataset.waiting, "empty");
  history.replaceState(null, "", address);
  try {
    const reply = await fetch(address, { signal, cache: "no-store" });
    const found = new DOMParser().parseFromString(await reply.text(), "text/html").getElementById("answer");
    if (signal.aborted) return;
    if (reply.ok && found) answer.replaceChildren(...found.childNodes);
    else if (reply.redirected) location.reload(); // The session has ended. Logging in leads back to this question.
    else say(answer.dataset.failure, "notice error");
  } catch {
    if (!signal.aborted) say(answer.dataset.failure, "notice error");
  }
}

form.addEventListener("input", ask);
window.addEventListener("online", ask);

// Going back can bring other ticks or an old answer, and a box can be ticked before this script has loaded.
window.addEventListener("pageshow", ({ persisted }) => {
  const moved = (input) => input.checked !== input.defaultChecked || (input.type === "date" && input.value !== input.defaultValue);
  const otherMenu = [...form.querySelectorAll("option")].some((option) => option.selected !== option.defaultSelected);
  if (persisted || otherMenu || [...form.querySelectorAll("input")].some(moved)) ask();
});
