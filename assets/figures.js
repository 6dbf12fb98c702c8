// Draws the plots of components/plots.py: on a page, on a slide or in a report. It asks nothing of Dash.
(() => {
  const explorer = (window.fertilityExplorer ??= {});
  const CONFIG = { displayModeBar: false, showTips: false, doubleClick: "reset" };
  const PHONE_WIDTH = 480;
  // Plotly's settings that are in pixels, wherever they stand, and within `line` and `margin`.
  const LENGTH = /\.(size|ticklen|standoff|ticklabelstandoff|[xy]shift|thickness|line\.width|margin\.[lrtb])$/;

  /** A copy of a plot, with `change(path, value)` in place of each number and text of its settings. */
  function restyled(item, change, path = "") {
    if (/\.(customdata|x|y|z|text|hovertext)$/.test(path)) return item;
    if (Array.isArray(item)) return item.map((part) => restyled(part, change, path));
    if (item === null || typeof item !== "object") return change(path, item);
    return Object.fromEntries(Object.entries(item).map(([key, part]) => [key, restyled(part, change, `${path}.${key}`)]));
  }

  /** The labels were set apart for another height or range, so some may now be too close. */
  function spreadLabels({ annotations, yaxis, margin, font, height }) {
    const [low, high] = yaxis.range ?? [];
    const labels = annotations.filter((note) => note.isLabel).sort((a, b) => a.y - b.y);
    const room = height - margin.t - Math.max(margin.b, 3.4 * font.size);
    const gap = (high - low) * Math.min((1.12 * font.size) / room, 1 / labels.length);
    if (!(gap > 0)) return;
    for (const side of ["left", "right"]) {
      const crowd = labels.filter((label) => label.xanchor === side);
      crowd.reduce((floor, label) => (label.y = Math.max(label.y, floor)) + gap, -Infinity);
      crowd.reduceRight((ceiling, label) => (label.y = Math.min(label.y, ceiling)) - gap, high - gap / 2);
    }
  }

  /** The plot at this size, with its type, lines and margins enlarged by `scale`. */
  function fitted(plot, width, height, scale = 1) {
    const { data, layout } = restyled(plot, (path, value) =>
      typeof value === "number" && scale !== 1 && LENGTH.test(path) ? value * scale : value,
    );
    spreadLabels(Object.assign(layout, { width, height }));
    return { data, layout };
  }

  /** The ends of a trace's intervals, along "x" or "y". */
  function intervalEnds(trace, side) {
    const bars = trace[`error_${side}`];
    if (!bars?.array) return trace.isInterval ? trace[side] : [];
    return trace[side].flatMap((at, i) => (at === null ? [] : [at + bars.array[i], at - (bars.arrayminus ?? bars.array)[i]]));
  }

  /** With no mark of what was picked, and with whole intervals: on paper nobody can hover for the rest. */
  function forPaper(plot) {
    const { data, layout } = structuredClone(plot);
    const lasting = (items = []) => items.filter((item) => !item.screenOnly);
    for (const trace of lasting(data)) {
      for (const side of ["x", "y"]) {
        const axis = layout[`${side}axis${trace[`${side}axis`]?.slice(1) ?? ""}`];
        if (!(axis?.range?.[0] < axis?.range?.[1])) continue;
        const ends = intervalEnds(trace, side).filter(Number.isFinite);
        const places = axis.type === "log" ? ends.filter((end) => end > 0).map(Math.log10) : ends;
        const [low, high] = axis.range;
        const [least, most] = [Math.min(low, ...places), Math.max(high, ...places)];
        const spare = 0.02 * (most - least);
        axis.range = [least < low ? least - spare : low, most > high ? most + spare : high];
      }
    }
    return { data: lasting(data), layout: { ...layout, shapes: lasting(layout.shapes), annotations: lasting(layout.annotations) } };
  }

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
    (plotlyLoaded ??= new Promise((onload) =>
      document.head.append(Object.assign(document.createElement("script"), { src: window._dashPlotlyJSURL, onload })),
    ));

  function paint(element) {
    waiting.delete(element);
    const held = plots.get(element);
    if (!held) return;
    const { clientWidth: width, clientHeight: height } = element;
    const scale = scaleOf(element, held.plot);
    const look = JSON.stringify([held.plot, width, height, scale]);
    if (width && look !== held.look) {
      Plotly.react(element, { ...fitted(held.plot, width, height, scale), config: CONFIG });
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

  Object.assign(explorer, { draw, erase, fitted, forPaper, restyled, plotOf: (element) => plots.get(element).plot });
})();
