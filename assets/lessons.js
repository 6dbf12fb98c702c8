// A handout's Print button.
document.addEventListener("click", ({ target }) => target.closest("[data-print-page]") && window.print());
