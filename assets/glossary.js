// Shows the meaning of a marked term. A report carries this script too, so it asks nothing of Dash.
(() => {
  const MARGIN = 8;
  // One tip for the whole page, outside every scrolling table, so that nothing clips it.
  const tip = Object.assign(document.createElement("div"), { id: "term-meaning", hidden: true });
  tip.setAttribute("role", "tooltip");
  let current = null;

  function hide() {
    current?.removeAttribute("aria-describedby");
    current = null;
    tip.hidden = true;
  }

  function place() {
    if (!current) return;
    if (!current.isConnected) return hide();
    const word = current.getClientRects()[0];
    if (!word) return hide();
    const { clientWidth, clientHeight } = document.documentElement;
    const left = Math.min(word.left, clientWidth - tip.offsetWidth - MARGIN);
    const fitsBelow = word.bottom + tip.offsetHeight + MARGIN <= clientHeight;
    tip.style.left = `${Math.max(left, MARGIN)}px`;
    tip.style.top = `${fitsBelow ? word.bottom : word.top - tip.offsetHeight}px`;
    // The page may scroll, or be redrawn, under an open tip.
    frame = requestAnimationFrame(place);
  }
  let frame = 0;

  function show(term) {
    hide();
    if (!tip.isConnected) document.body.append(tip);
    current = term;
    tip.textContent = term.dataset.meaning;
    tip.hidden = false;
    term.setAttribute("aria-describedby", tip.id);
    cancelAnimationFrame(frame);
    place();
  }

  for (const type of ["mouseover", "focusin", "click"]) {
    document.addEventListener(type, ({ target }) => {
      const term = target.closest?.(".term");
      if (term) show(term);
      else if (target !== tip && (type !== "mouseover" || current !== document.activeElement)) hide();
    });
  }
  document.addEventListener("focusout", ({ target }) => target === current && hide());
  document.addEventListener(
    "keydown",
    (event) => {
      if (event.key !== "Escape" || !current) return;
      // This press closes the tip. The next may leave a presentation.
      event.stopPropagation();
      hide();
    },
    true,
  );
})();
