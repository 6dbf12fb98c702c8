// Fits a plot of components/plots/ to the room that it has: a phone, a slide or a printed column.
(() => {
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
    const gap = (high - low) * Math.min((1.12 * (labels[0]?.font.size ?? font.size)) / room, 1 / labels.length);
    if (!(gap > 0)) return;
    const placeOf = (label) => `${label.x} ${label.xanchor}`;
    for (const place of new Set(labels.map(placeOf))) {
      const crowd = labels.filter((label) => placeOf(label) === place);
      crowd.reduce((floor, label) => (label.y = Math.max(label.y, floor)) + gap, -Infinity);
      crowd.reduceRight((ceiling, label) => (label.y = Math.min(label.y, ceiling)) - gap, high - gap / 2);
    }
  }

  /** Put a key under the plot in place of the names beside its lines, if they take too much of the width. */
  function useKey({ data, layout }, width, isNeeded = false) {
    const { annotations, margin, yaxis, font } = layout;
    const labels = annotations.filter((note) => note.isLabel).sort((a, b) => b.y - a.y);
    // Names on the left stand on long ticks.
    const isOnLeft = labels[0]?.xanchor === "right";
    const room = isOnLeft ? (yaxis.ticklen ?? 0) : margin.r;
    // A label may say more than its line's name, or be cut short.
    const lines = labels.map(({ text, font: { color } }) =>
      data.findLast(({ name, line }) => name && line?.color === color && (text.includes(name) || name.startsWith(text.slice(0, -1)))),
    );
    if (!lines.length || !lines.every(Boolean) || layout.showlegend || !(isNeeded || room > 0.3 * width)) return;

    for (const trace of data) trace.showlegend = lines.includes(trace);
    lines.forEach((line, rank) => Object.assign(line, { legendrank: rank, name: labels[rank].text.endsWith("…") ? line.name : labels[rank].text }));
    if (isOnLeft) [margin.l, yaxis.ticklen] = [Math.max(margin.l - room, 8), 0];
    else margin.r = font.size;
    // Plotly sets the entries in one row if they fit, or else in columns as wide as the widest.
    const entries = lines.map(({ name }) => 46 + 0.52 * font.size * name.length);
    const columns = entries.reduce((a, b) => a + b) < width ? entries.length : Math.floor(width / Math.max(...entries));
    const height = Math.ceil(entries.length / Math.max(columns, 1)) * (font.size + 7) + 6;
    margin.b = Math.max(margin.b, 3.4 * font.size) + height;
    Object.assign(layout, {
      height: layout.height + height,
      annotations: annotations.filter((note) => !note.isLabel),
      showlegend: true,
      legend: { orientation: "h", x: 0, xref: "container", y: 0, yref: "container", yanchor: "bottom", traceorder: "normal" },
    });
  }

  /** The plot at this size, with its type, lines and margins enlarged by `scale`. */
  function fitted(plot, width, height, scale = 1) {
    const { data, layout } = restyled(plot, (path, value) =>
      typeof value === "number" && scale !== 1 && LENGTH.test(path) ? value * scale : value,
    );
    useKey({ data, layout }, width);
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

  Object.assign((window.fertilityExplorer ??= {}), { fitted, forPaper, restyled, useKey });
})();
