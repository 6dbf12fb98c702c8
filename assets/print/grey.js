// A figure in greyscale. Each chart says, under `inGrey`, how its series stay apart without their hues.
(() => {
  const pen = document.createElement("canvas").getContext("2d");

  function lightness(colour) {
    pen.fillStyle = colour;
    const { fillStyle: text } = pen;
    const [red, green, blue] = text[0] === "#" ? text.match(/\w\w/g).map((pair) => parseInt(pair, 16)) : text.match(/[\d.]+/g);
    return Math.round(0.299 * red + 0.587 * green + 0.114 * blue);
  }
  const grey = (level) => `rgb(${level}, ${level}, ${level})`;

  /** Changes the plot, so that it can be read once `drain` has taken the colour from its drawing. */
  function withoutHue({ data, layout }) {
    for (const part of [...data, ...layout.shapes]) {
      for (const [name, setting] of Object.entries(part.inGrey ?? {})) {
        part[name] = setting.constructor === Object ? { ...part[name], ...setting } : setting;
      }
    }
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
