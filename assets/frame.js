// What the frame does for itself: folding the controls on a phone, and presenting. It asks nothing of Dash.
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
    button.click();
  });
})();
