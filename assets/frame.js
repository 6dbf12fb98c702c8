// What the frame does for itself: folding the controls on a phone, presenting, and showing the result of a click.
// It asks nothing of Dash.
(() => {
  const root = document.documentElement;

  document.addEventListener("click", ({ target }) => {
    const fold = target.closest("#fold");
    if (fold) fold.ariaExpanded = root.classList.toggle("shows-controls");
    if (target.closest("#present")) root.requestFullscreen?.().catch(() => {});
    if (target.closest("#leave-slides") && document.fullscreenElement) document.exitFullscreen();
  });
  // In full screen the browser keeps the Escape key for itself.
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || document.getElementById("leave-slides")?.click());
  document.addEventListener("focusin", ({ target }) => {
    if (target.id === "fold") target.ariaExpanded = root.classList.contains("shows-controls");
  });

  // A presenter's remote sends Page Up and Page Down.
  const slideKeys = {
    ArrowLeft: "previous-slide",
    PageUp: "previous-slide",
    ArrowRight: "next-slide",
    PageDown: "next-slide",
    Escape: "leave-slides",
  };
  document.addEventListener("keydown", (event) => {
    const button = document.getElementById(slideKeys[event.key]);
    if (!button || event.altKey || event.target.closest("input, textarea, select")) return;
    event.preventDefault();
    const answer = button.id === "next-slide" && document.querySelector(".presenting details.lesson-answer:not([open])");
    if (answer) answer.open = true;
    else button.click();
  });

  let opened = null; // The id of the card that shows the result of the last click.

  function bringIntoView() {
    const card = opened && document.getElementById(opened);
    opened = null;
    if (!card) return;
    const { top, height } = card.getBoundingClientRect();
    const behavior = matchMedia("(prefers-reduced-motion)").matches ? "instant" : "smooth";
    if (top < 0 || top + 0.7 * height > innerHeight) card.scrollIntoView({ behavior });
    card.animate({ background: ["#fdf3dc", "#fdf3dc", "transparent"] }, 1800);
  }

  function awaitResult({ target }) {
    const before = location.href;
    opened = target.closest(".card")?.querySelector("[data-opens]")?.dataset.opens;
    // A click on what is already chosen draws nothing.
    setTimeout(() => location.href === before && bringIntoView());
  }
  document.addEventListener("change-settings", awaitResult, true);
  document.addEventListener("click", (event) => event.target.closest("tbody [data-set]") && awaitResult(event), true);
  new MutationObserver(() => requestAnimationFrame(bringIntoView)).observe(root, { attributeFilter: ["data-drawn"] });
})();
