// The calendar's behaviour. The server draws everything; this sends changes, opens the panel and keeps the focus.

const workbench = document.getElementById("workbench");
const panel = document.getElementById("panel");
const content = document.getElementById("panel-content");
const toast = document.getElementById("toast");
const bench = () => document.getElementById("bench");
const byId = (id) => document.getElementById(id);
const TOAST_MILLISECONDS = 12000;

// Sending changes

/** The day, meal, station, dish and other dish that an element stands in. */
function placeOf(element) {
  const place = {};
  for (const key of ["day", "meal", "course", "dish", "other"]) {
    const holder = element.closest(`[data-${key}]`);
    if (holder) place[key] = holder.dataset[key];
  }
  return place;
}

let queue = Promise.resolve();
let refusals = 0;

/** Changes go one at a time. A refusal drops those behind it, since they were made on a menu that is no more. */
function send(values, stay = false) {
  const refusalsBefore = refusals;
  queue = queue.then(() => refusals === refusalsBefore && change(values, stay));
}

async function change(values, stay) {
  const before = bench();
  const { revision, week, frozen } = before.dataset;
  const unfolded = [...before.querySelectorAll(".standing [open] > summary")].map((summary) => summary.id);
  const focused = panel.open ? opener : document.activeElement?.id;
  const request = { source: workbench, target: before, swap: "outerHTML settle:0ms", values: { revision, ...values, week } };
  await htmx.ajax("POST", workbench.dataset.editUrl, request).catch(() => {});
  const failed = bench() === before;
  for (const id of unfolded) byId(id)?.parentElement.setAttribute("open", "");
  const refused = failed || "refused" in bench().dataset;
  if (refused) refusals += 1;
  if (failed || bench().dataset.frozen !== frozen) htmx.trigger(workbench, "refrozen");
  const text = failed ? byId("messages").dataset.failure : bench().dataset.outcome;
  const candidates = [...(refused ? [] : resultOf(values)), focused, ...cellOf(values), "undo"];
  opener = candidates.find((id) => id && byId(id));
  if (panel.open && stay && !failed) {
    // After adding, the panel starts afresh, on the next course that the meal lacks.
    await showPanel(values.action === "add" ? address : panelAddress(), document.activeElement?.id);
    say(byId("panel-outcome"), text, refused);
  } else {
    panel.close();
    byId(opener).focus({ preventScroll: opener === "undo" });
    say(toast, text, refused, !refused && bench().dataset.revision !== revision && values.action !== "undo");
    if (!refused && byId("mend")) offerMending(placedBy(values));
  }
}

let chosenDish;

// The offer stays until the next thing that is done: the other button for mending is far down the page.
function offerMending(placed) {
  chosenDish = placed;
  byId(placed ? "toast-mend" : "toast-mend-all").hidden = false;
  clearTimeout(toastTimer);
}

/** Where a change has put a dish, which may be in another week. */
function placedBy({ action, day, meal, dish, other, to_day, to_meal }) {
  if (action === "swap" || action === "add") return { day, meal, dish: other };
  return action === "move" || action === "trade" ? { day: to_day, meal: to_meal, dish } : null;
}

function resultOf(values) {
  const placed = placedBy(values);
  return placed ? [`dish-${placed.day}-${placed.meal}-${placed.dish}`] : [];
}

const cellOf = ({ day, meal, course }) => [`add-${day}-${meal}-${course}`, `add-${day}-${meal}`, `lock-${day}-${meal}`, lastCell];

let toastTimer;
function say(holder, text, refused = false, undoable = false) {
  holder.classList.toggle("refused", refused);
  (holder.querySelector("p") ?? holder).textContent = text;
  if (holder !== toast) return;
  byId("toast-undo").hidden = !undoable;
  // The message's Undo is for the change that it tells of. If another editor has made one since, it is refused.
  byId("toast-undo").dataset.revision = bench().dataset.revision;
  byId("toast-mend").hidden = byId("toast-mend-all").hidden = true;
  clearTimeout(toastTimer);
  // A refusal stays until the next thing that is done.
  if (text && !refused) toastTimer = setTimeout(() => toast.matches(":focus-within, :hover") || say(toast, ""), TOAST_MILLISECONDS);
}

byId("toast-mend-all").addEventListener("click", () => queue.then(() => byId("mend")?.click()));

// Unlocked, the dish just chosen would be the first thing that mending takes off again.
byId("toast-mend").addEventListener("click", () => {
  const refusalsBefore = refusals;
  send({ ...chosenDish, action: "lock" });
  queue.then(() => refusals === refusalsBefore && byId("mend")?.click());
});

// The panel

let opener;
let address;
let panelRequests = 0;

function panelAddress(changes = {}) {
  const url = new URL(address, location);
  const search = content.querySelector("form.search");
  for (const [key, value] of [...(search ? new FormData(search) : []), ...Object.entries(changes)]) url.searchParams.set(key, value);
  return url.pathname + url.search;
}

async function showPanel(url, focusId) {
  address = url;
  const request = (panelRequests += 1);
  const response = await fetch(url, { redirect: "error" }).catch(() => null);
  const html = response?.ok && (await response.text());
  if (request !== panelRequests || !panel.open) return;
  if (!html) {
    panel.close();
    say(toast, byId("messages").dataset.failure, true);
    return;
  }
  const stayed = byId("stay-open")?.checked;
  content.innerHTML = html;
  htmx.process(content);
  if (stayed && byId("stay-open")) byId("stay-open").checked = true;
  // On a touch screen, focusing the search would put a keyboard over the list.
  const first = matchMedia("(hover: none)").matches ? null : content.querySelector("[data-first]");
  ((focusId && content.querySelector(`#${CSS.escape(focusId)}`)) || first || byId("panel-title")).focus();
}

function openPanel(button, url) {
  opener = button.dataset.returnsTo ?? button.id;
  button.closest("details[data-dropdown]")?.removeAttribute("open");
  button.classList.add("chosen");
  panel.classList.toggle("on-the-left", Boolean(button.closest(".week")) && button.getBoundingClientRect().right > innerWidth - 470);
  content.replaceChildren(byId("panel-waiting").content.cloneNode(true));
  say(byId("panel-outcome"), "");
  say(toast, "");
  panel.showModal();
  showPanel(url);
}

panel.addEventListener("close", () => {
  if (panel.open) return;
  content.replaceChildren();
  document.querySelector(".chosen")?.classList.remove("chosen");
  if (!bench().contains(document.activeElement)) byId(opener)?.focus();
});

workbench.addEventListener("click", (event) => {
  if (event.target === panel) return panel.close();
  const button = event.target.closest("button");
  if (!button || button.ariaDisabled === "true") return;
  const { dataset } = button;
  const at = (url) => `${url}?${new URLSearchParams(placeOf(button))}`;
  if (button.id === "toast-undo") send({ action: "undo", revision: dataset.revision });
  else if (dataset.column) showDay(Number(dataset.column));
  else if (dataset.action) send({ ...placeOf(button), action: dataset.action }, stays(button));
  else if ("close" in dataset) panel.close();
  else if (dataset.panel) openPanel(button, dataset.panel);
  else if (dataset.tab) showPanel(panelAddress({ tab: dataset.tab, search: "" }), button.id);
  else if ("add" in dataset) openPanel(button, at(workbench.dataset.addUrl));
  else if (button.matches(".dish")) openPanel(button, at(workbench.dataset.dishUrl));
});

const stays = (element) => Boolean(byId("stay-open")?.checked || element.closest("[data-stay]"));

workbench.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.dataset.action) return;
  event.preventDefault();
  const fields = Object.fromEntries(new FormData(form, event.submitter));
  send({ ...placeOf(form), action: form.dataset.action, ...fields }, stays(form));
});

// The keyboard. The meals are one stop for Tab, and the arrows move within them.

let lastCell;
const mealButtons = () => [...bench().querySelectorAll("td.meal :is(button, summary)")];
const isInView = (button) => !button.matches("details:not([open]) > button");

function makeOneTabStop(stop) {
  const buttons = mealButtons();
  stop = buttons.includes(stop) ? stop : buttons.find((button) => button.offsetParent);
  for (const button of buttons) button.tabIndex = button === stop ? 0 : -1;
}

workbench.addEventListener("focusin", (event) => {
  const cell = event.target.closest("td.meal");
  if (!cell) return;
  lastCell = cell.querySelector(".tool, summary")?.id;
  makeOneTabStop(event.target);
});

function neighbour(button, key) {
  const cell = button.closest("td");
  if (key === "ArrowUp" || key === "ArrowDown") {
    const column = mealButtons().filter((each) => isInView(each) && each.closest("td").dataset.day === cell.dataset.day);
    return column[column.indexOf(button) + (key === "ArrowUp" ? -1 : 1)];
  }
  const beside = { ArrowLeft: cell.previousElementSibling, ArrowRight: cell.nextElementSibling }[key];
  const buttons = [...(beside?.querySelectorAll("summary, .dish, .tool:first-of-type") ?? [])].filter(isInView);
  return buttons[Math.min([...cell.querySelectorAll("summary, button")].indexOf(button), buttons.length - 1)];
}

document.addEventListener("keydown", (event) => {
  const { target } = event;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  if (panel.open) return keyInPanel(event);
  if (event.altKey || target.matches("input, select, textarea")) return;
  if (event.ctrlKey || event.metaKey) {
    if (key !== "z" && key !== "y") return;
    send({ action: key === "y" || event.shiftKey ? "redo" : "undo" });
  } else if (key.startsWith("Arrow") && target.closest("td.meal")) {
    neighbour(target, key)?.focus();
  } else if (target.matches(".dish") && key === "l") {
    send({ ...placeOf(target), action: "locked" in target.dataset ? "unlock" : "lock" });
  } else if (target.matches(".dish") && (key === "Delete" || key === "Backspace")) {
    send({ ...placeOf(target), action: "remove" });
  } else {
    return;
  }
  event.preventDefault();
});

function keyInPanel(event) {
  const stops = [...content.querySelectorAll("#search, button.option")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || !stops.includes(event.target)) return;
  event.preventDefault();
  stops[stops.indexOf(event.target) + step]?.focus();
}

// Dragging: onto a meal moves a dish, and onto another dish trades their places.

let dragged;

function dropTarget(event) {
  const cell = event.target.closest?.("td.meal:not(.locked)");
  if (!dragged || !cell) return null;
  const from = placeOf(dragged);
  if (cell.dataset.day === from.day && cell.dataset.meal === from.meal) return null;
  return event.target.closest(".dish:not([data-locked])") ?? cell;
}

function markDrop(target) {
  document.querySelector(".drop-here")?.classList.remove("drop-here");
  target?.classList.add("drop-here");
}

workbench.addEventListener("dragstart", (event) => {
  dragged = event.target.closest?.(".dish");
  if (dragged) event.dataTransfer.setData("text/plain", dragged.textContent);
});
workbench.addEventListener("dragover", (event) => {
  markDrop(dropTarget(event));
  if (dropTarget(event)) event.preventDefault();
});
workbench.addEventListener("drop", (event) => {
  const target = dropTarget(event);
  if (!target) return;
  event.preventDefault();
  const { day, meal, dish } = placeOf(target);
  send({ ...placeOf(dragged), action: dish ? "trade" : "move", to_day: day, to_meal: meal, other: dish ?? "" });
});
workbench.addEventListener("dragend", () => {
  dragged = null;
  markDrop(null);
});

// A phone shows one day of the week.

let dayShown = 1;

function showDay(column) {
  const picks = [...bench().querySelectorAll("[data-column]")];
  dayShown = Math.min(column, picks.length);
  picks.forEach((pick, index) => pick.setAttribute("aria-pressed", index + 1 === dayShown));
  for (const cell of bench().querySelectorAll(".week tr > :not(:first-child)")) cell.classList.toggle("other-day", cell.cellIndex !== dayShown);
  const stop = bench().querySelector("td.meal [tabindex='0']");
  makeOneTabStop(stop?.offsetParent ? stop : null);
}

workbench.addEventListener("htmx:afterSwap", () => showDay(dayShown));
showDay(1);
if (location.hash === "#savings") {
  history.replaceState(null, "", location.pathname + location.search);
  byId("find-savings").click();
}
