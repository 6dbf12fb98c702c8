// A figure in greyscale. The house colours are of much the same darkness, so shape must take over from hue.
(() => {
  const DASHES = ["solid", "dash", "dot", "dashdot", "longdash", "longdashdot", "2px,6px", "12px,3px,2px,3px,2px,3px"];
  const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "x", "star"];
  const LEGIBLE_SYMBOL = 8;
  // More colours than this are the steps of one scale, whose darkness already tells them apart.
  const MOST_FILLS = 5;
  const pen = document.createElement("canvas").getContext("2d");

  function lightness(colour) {
    pen.fillStyle = colour;
    const { fillStyle: text } = pen;
    const [red, green, blue] = text[0] === "#" ? text.match(/\w\w/g).map((pair) => parseInt(pair, 16)) : text.match(/[\d.]+/g);
    return Math.round(0.299 * red + 0.587 * green + 0.114 * blue);
  }
  const grey = (level) => `rgb(${level}, ${level}, ${level})`;
  const distinct = (items) => [...new Set(items)].filter((item) => typeof item === "string");

  function shadeBars(bars) {
    const fills = distinct(bars.flatMap((bar) => bar.marker?.color)).filter((fill) => lightness(fill) < 250);
    if (fills.length < 2 || fills.length > MOST_FILLS) return;
    fills.sort((a, b) => lightness(a) - lightness(b));
    const shade = (fill) => (fills.includes(fill) ? grey(Math.round(105 + (100 * fills.indexOf(fill)) / (fills.length - 1))) : fill);
    for (const { marker = {} } of bars) marker.color = Array.isArray(marker.color) ? marker.color.map(shade) : shade(marker.color);
  }

  function patternLines(series) {
    const colourOf = (trace) => trace.line?.color ?? trace.marker?.color;
    const colours = distinct(series.map(colourOf));
    if (colours.length < 2 || colours.length > DASHES.length) return;
    const owners = new Map();
    // The thickest line is the main one, and has first choice.
    for (const trace of series.filter(colourOf).sort((a, b) => (b.line?.width ?? 0) - (a.line?.width ?? 0))) {
      const colour = colourOf(trace);
      // Where symbols already say something of each point, every other series is hollow.
      if (Array.isArray(trace.marker?.symbol) && colours.indexOf(colour) % 2) {
        Object.assign(trace.marker, { color: "white", line: { color: colour, width: 1.3 } });
      }
      if (trace.marker) trace.marker.symbol ??= SYMBOLS[colours.indexOf(colour)];
      if (trace.marker?.size >= 6) trace.marker.size = Math.max(trace.marker.size, LEGIBLE_SYMBOL);
      if (!trace.mode?.includes("lines")) continue;
      const isFree = (dash) => (owners.get(dash) ?? colour) === colour;
      trace.line.dash = [trace.line.dash ?? "solid", ...DASHES].find(isFree) ?? trace.line.dash;
      owners.set(trace.line.dash, colour);
    }
  }

  /** Changes the plot, so that it can be read once `drain` has taken the colour from its drawing. */
  function withoutHue({ data, layout }) {
    const series = data.filter((trace) => trace.type === "scatter" && !trace.fill && !trace.isInterval);
    shadeBars(data.filter((trace) => trace.type === "bar"));
    patternLines(series);
    // A heatmap is a picture, which `drain` cannot reach. Its darkest grey still shows the numbers on it.
    for (const trace of data) if (trace.type === "heatmap") trace.colorscale = [[0, grey(250)], [1, grey(130)]];
    for (const part of [...data, ...layout.shapes]) Object.assign(part, part.inGrey);
  }

  function drain(drawing) {
    for (const element of drawing.querySelectorAll("*")) {
      for (const attribute of element.attributes) {
        if (!["style", "fill", "stroke", "stop-color"].includes(attribute.name)) continue;
        attribute.value = attribute.value.replace(/rgb\([^)]*\)|(?<![("'])#[\da-f]{6}\b/gi, (colour) => grey(lightness(colour)));
      }
    }
  }

  Object.assign((window.fertilityExplorer ??= {}), { withoutHue, drain });
})();
