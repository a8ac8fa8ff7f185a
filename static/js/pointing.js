// A click on a cell of the sheet puts its address in the current field, and moves on to the next.
(() => {
  const section = document.querySelector(".pointing");
  const fields = [...section.querySelectorAll("input[name^=point_]")];
  let current = 0;

  function show() {
    const chosen = fields.map((field) => field.value.trim().toUpperCase());
    fields.forEach((field, index) => field.classList.toggle("current", index === current));
    for (const cell of section.querySelectorAll("[data-address]")) {
      cell.setAttribute("aria-pressed", chosen.includes(cell.dataset.address));
    }
  }

  fields.forEach((field, index) => field.addEventListener("focus", () => { current = index; show(); }));
  section.addEventListener("input", show);
  section.addEventListener("click", (event) => {
    if (!event.target.dataset.address) return;
    fields[current].value = event.target.dataset.address;
    current = Math.min(current + 1, fields.length - 1);
    show();
  });
  show();
})();
