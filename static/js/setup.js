// Asks only about the meals and guests of the boards that are ticked.
const setup = document.querySelector("form.setup");

function showWhatMatters() {
  const sold = [...setup.querySelectorAll("[name=boards]:checked")].map((box) => box.value);
  for (const question of setup.querySelectorAll("[data-boards]")) {
    const matters = !sold.length || question.dataset.boards.split("|").some((board) => sold.includes(board));
    question.hidden = !matters && !question.querySelector(".errorlist");
  }
}

setup.addEventListener("change", showWhatMatters);
showWhatMatters();
