// Draws the plots of components/plots/: on a page, on a slide or in a report. It asks nothing of Dash.
(() => {
  const explorer = (window.fertilityExplorer ??= {});
  const CONFIG = { displayModeBar: false, showTips: false, doubleClick: "reset" };
  const PHONE_WIDTH = 480;

  /** On a slide, type is as large as the words around it, unless the plot has too many rows for that. */
  function scaleOf(element, { layout }) {
    const { clientWidth: width, clientHeight: height } = element;
    if (width < PHONE_WIDTH) return 0.9;
    if (!element.closest(".presenting")) return 1;
    const wanted = parseFloat(getComputedStyle(element).fontSize) / layout.font.size;
    return Math.max(1, Math.min(wanted, width / 480, (1.6 * height) / layout.height));
  }

  const plots = new WeakMap();
  const waiting = new Set();
  let plotlyLoaded;
  const loadPlotly = () =>
    (plotlyLoaded ??= new Promise((onload) => {
      const src = document.documentElement.dataset.plotly;
      document.head.append(Object.assign(document.createElement("script"), { src, onload }));
    }));

  function paint(element) {
    waiting.delete(element);
    const held = plots.get(element);
    if (!held) return;
    const { clientWidth: width, clientHeight: height } = element;
    const scale = scaleOf(element, held.plot);
    const look = JSON.stringify([held.plot, width, height, scale]);
    if (width && look !== held.look) {
      Plotly.react(element, { ...explorer.fitted(held.plot, width, height, scale), config: CONFIG });
      if (!held.look) element.on("plotly_click", ({ points }) => pointClicked(element, points[0]?.customdata));
      held.look = look;
    }
    element.classList.remove("is-stale");
  }

  function pointClicked(element, changes) {
    if (changes?.constructor !== Object) return;
    element.dispatchEvent(new CustomEvent("change-settings", { bubbles: true, detail: changes }));
  }

  /** Those in sight at once. Then the rest one by one, so that the browser can show each and take a click. */
  function paintWaiting() {
    const inSight = [...waiting].filter((element) => {
      const { top, bottom } = element.getBoundingClientRect();
      return bottom > 0 && top < window.innerHeight;
    });
    (inSight.length ? inSight : [...waiting].slice(0, 1)).forEach(paint);
    if (waiting.size) requestAnimationFrame(() => setTimeout(paintWaiting));
  }

  let isDue = false;
  async function repaint(element) {
    element.classList.add("is-stale");
    waiting.add(element);
    if (isDue) return;
    isDue = true;
    await (window.Plotly ?? loadPlotly());
    isDue = false;
    paintWaiting();
  }

  const resizing = new ResizeObserver((entries) => {
    for (const { target } of entries) if (plots.get(target)?.look && !waiting.has(target)) repaint(target);
  });

  function draw(element, plot, { atOnce = false } = {}) {
    plots.set(element, { ...plots.get(element), plot });
    resizing.observe(element);
    if (atOnce) paint(element);
    else repaint(element);
  }

  function erase(element) {
    plots.delete(element);
    resizing.unobserve(element);
    window.Plotly?.purge(element);
  }

  Object.assign(explorer, { draw, erase, plotOf: (element) => plots.get(element).plot });
})();
