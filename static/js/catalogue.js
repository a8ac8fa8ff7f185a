// The catalogue's and the targets' forms. Each works without this; it adds live figures and spares some clicks.

const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const announce = (input) => input.dispatchEvent(new Event("change", { bubbles: true }));

// A list of many to pick a few from becomes chips and a box that suggests as you type.
function showAsChips(select) {
  const options = [...select.options];
  const chips = make("span", { className: "chosen" });
  const suggestions = make("datalist", { id: `${select.id}-suggestions` });
  const box = make("input", { type: "text", id: select.id, placeholder: select.dataset.chips, autocomplete: "off" });
  box.setAttribute("list", suggestions.id);

  function draw() {
    chips.replaceChildren(...options.filter((option) => option.selected).map((option) => {
      const chip = make("button", { type: "button", className: "chip", textContent: `${option.text} ×` });
      chip.setAttribute("aria-label", `${select.dataset.remove}: ${option.text}`);
      chip.addEventListener("click", () => choose(option, false));
      return chip;
    }));
    suggestions.replaceChildren(...options.filter((option) => !option.selected).map((option) => new Option(option.text)));
  }
  function choose(option, selected) {
    option.selected = selected;
    box.value = "";
    draw();
    announce(select);
    box.focus();
  }
  function takeTyped() {
    const typed = box.value.trim().toLowerCase();
    const option = options.find((each) => each.text.toLowerCase() === typed);
    if (option) choose(option, true);
  }
  // While typing, "Rice" may be on its way to "Rice pudding"; only a picked suggestion is taken at once.
  box.addEventListener("input", (event) => [undefined, "insertReplacementText"].includes(event.inputType) && takeTyped());
  box.addEventListener("change", takeTyped);
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    takeTyped();
  });

  select.removeAttribute("id");
  select.hidden = true;
  const wrapper = make("div", { className: "chips" });
  wrapper.append(chips, box, suggestions);
  select.after(wrapper);
  draw();
}

function showChipsIn(part) {
  for (const select of part.querySelectorAll("select[data-chips]:not([hidden])")) {
    if (!select.closest(".empty-form")) showAsChips(select);
  }
}

function followForm(panel, form) {
  let timer, running;

  function showLineCosts() {
    for (const cell of form.querySelectorAll("[data-derived]")) {
      cell.textContent = panel.querySelector(`[data-for-row="${cell.parentElement.id}"]`)?.textContent ?? "";
    }
  }
  async function update() {
    running?.abort();
    running = new AbortController();
    const body = new URLSearchParams(new FormData(form));
    body.set("_row", panel.dataset.row);
    try {
      const response = await fetch(panel.dataset.liveFigures, { method: "POST", body, signal: running.signal });
      if (!response.ok || response.redirected) throw new Error(response.statusText);
      panel.innerHTML = await response.text();
    } catch (error) {
      if (error.name === "AbortError") return;
      panel.replaceChildren(make("p", { className: "notice error", textContent: panel.dataset.failure }));
    }
    showLineCosts();
  }
  function updateSoon() {
    clearTimeout(timer);
    timer = setTimeout(update, 250);
  }

  for (const type of ["input", "change"]) form.addEventListener(type, updateSoon);
  document.addEventListener("formset:removed", updateSoon);
  showLineCosts();
  // A refused or prefilled form differs from what is saved.
  if (form.querySelector(".errorlist") || form.elements.recipe?.value && !panel.dataset.row) update();
}

// With a recipe, a dish's own allergens only add warnings to the recipe's.
function wordAllergensFor(recipe) {
  const allergens = document.querySelector("[data-allergens]");
  const unknown = allergens.querySelector("[value=unknown]").text;
  function reword() {
    for (const select of allergens.querySelectorAll("select")) {
      select.querySelector("[value=unknown]").text = recipe.value ? allergens.dataset.asRecipe : unknown;
      select.querySelector("[value=free]").hidden = Boolean(recipe.value);
    }
  }
  recipe.addEventListener("change", reword);
  reword();
}

function warnOfUnsavedEdits(form) {
  let edited = false;
  form.addEventListener("change", () => { edited = true; });
  form.addEventListener("submit", () => { edited = false; });
  window.addEventListener("beforeunload", (event) => edited && event.preventDefault());
}

// A link to a field may point into a folded section.
function showLinkedField() {
  const field = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (!field) return;
  for (let fold = field.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  field.scrollIntoView({ block: "center" });
  field.focus({ preventScroll: true });
}

const warns = (select) => ["contains", "may_contain"].includes(select.value);
const canBeFree = (kinds) => !warns(document.getElementById(`id_${kinds.dataset.kindsOf}`)) || [...kinds.querySelectorAll("select")].some(warns);

document.addEventListener("click", (event) => {
  if (!event.target.closest("[data-free-of-the-rest]")) return;
  for (const select of event.target.closest("[data-allergens]").querySelectorAll("select")) {
    // Unnamed nuts may be any nut, so the others are free only beside one that is named.
    const kinds = select.closest("[data-kinds-of]") ?? (select.name.endsWith("-wheat") && document.querySelector("[data-kinds-of$=gluten]"));
    if (select.value === "unknown" && (!kinds || canBeFree(kinds))) select.value = "free";
  }
  announce(event.target);
});

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-filter]")) event.target.form.requestSubmit();
  if (warns(event.target)) document.querySelector(`[data-kinds-of="${event.target.name}"]`)?.setAttribute("open", "");
});
// The admin takes an empty filter for a value to match.
document.querySelector("form.finder")?.addEventListener("formdata", ({ formData }) => {
  for (const [name, value] of [...formData]) if (value === "") formData.delete(name);
});

document.addEventListener("formset:added", (event) => {
  showChipsIn(event.target);
  event.target.querySelector("input:not([type=hidden]), select")?.focus();
});
window.addEventListener("hashchange", showLinkedField);
window.addEventListener("load", showLinkedField);

showChipsIn(document);
const editedForm = document.querySelector("form[data-edited-warning]");
const livePanel = document.querySelector("[data-live-figures]");
if (editedForm) warnOfUnsavedEdits(editedForm);
if (editedForm && livePanel) followForm(livePanel, editedForm);
if (editedForm?.elements.recipe) wordAllergensFor(editedForm.elements.recipe);
