// A figure as SVG or PNG, at a printed width. Its words come from components/sharing/captions.py.
(() => {
  const explorer = (window.fertilityExplorer ??= {});
  const SVG = "http://www.w3.org/2000/svg";
  // Its letters are as wide as those of Helvetica, which a PDF can count on.
  const FONT = "Arial, Helvetica, sans-serif";
  // A plot is laid out in units that print its usual type, 13 on screen, at 8 points.
  const UNITS_A_POINT = 13 / 8;
  const SMALLEST_TYPE = 7 * UNITS_A_POINT;
  const EDGE = 4;
  const DOTS_AN_INCH = 300;
  // The chunk in which a PNG says that it has 11,811 dots to the metre, with its checksum.
  const RESOLUTION = "000000097048597300002e2300002e230178a53f76";
  const AFTER_PNG_HEADER = 33;
  const pen = document.createElement("canvas").getContext("2d");

  function add(parent, tag, attributes) {
    const element = document.createElementNS(SVG, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return parent?.appendChild(element) ?? element;
  }

  function wrapped(text, font, width) {
    pen.font = font;
    const lines = [];
    for (const word of text.match(/\S{1,28}\s*/gu) ?? []) {
      if (lines.length && pen.measureText((lines.at(-1) + word).trimEnd()).width <= width) lines.push(lines.pop() + word);
      else lines.push(word);
    }
    return lines;
  }

  async function drawn(plot, width, isGrey) {
    const legible = (path, value) => (/font\.size$/.test(path) ? Math.max(value, SMALLEST_TYPE) : value);
    const paper = explorer.restyled(explorer.forPaper(plot), legible);
    paper.layout.font.family = FONT;
    // A narrow figure is a little lower, and a wide one is never a strip.
    paper.layout.height = Math.max(paper.layout.height * (width < 450 ? 0.85 : 1), Math.min(0.45 * width, 340), 260);
    if (isGrey) explorer.withoutHue(paper);
    // Where lines crowd, only its colour ties a name to its line.
    explorer.useKey(paper, width, isGrey && paper.layout.annotations.filter((note) => note.isLabel).length > 2);
    const { height } = paper.layout;
    const text = await Plotly.toImage(explorer.fitted(paper, width, height), { format: "svg", width, height, imageDataOnly: true });
    const drawing = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    for (const element of drawing.querySelectorAll("[style*=vector-effect]")) element.style.removeProperty("vector-effect");
    return { drawing, height };
  }

  /** An SVG element. Without `words` it still says if its data are simulated, and its caption says the rest. */
  async function printedImage(plot, caption, { millimetres, grey, words }) {
    const width = Math.round((millimetres / 25.4) * 72 * UNITS_A_POINT);
    const { drawing, height } = await drawn(plot, width, grey);
    const image = add(null, "svg", { "font-family": FONT });
    add(image, "title", {}).textContent = caption.title;
    const ground = add(image, "rect", { width, fill: "white" });
    let y = 0;
    const write = (text, points, fill, weight = 400) => {
      const size = points * UNITS_A_POINT;
      for (const line of words ? wrapped(text, `${weight} ${size}px ${FONT}`, width - 2 * EDGE) : []) {
        y += size * 1.28;
        add(image, "text", { x: EDGE, y, fill, "font-size": size, "font-weight": weight }).textContent = line;
      }
    };
    write(caption.title, 10, "#1d2733", 700);
    write(caption.subtitle, 8, "#444f5a");
    write(caption.marks, 8, "#a33e00", 700);
    y += 2 * EDGE * words;
    add(image, "g", { transform: `translate(0,${y})` }).append(...drawing.childNodes);
    y += height;
    write(caption.cautions, 7, "#a33e00");
    write(caption.key, 7, "#444f5a");
    write(caption.notes, 7, "#444f5a");
    write(caption.source, 7, "#444f5a");
    y = Math.ceil(y + 2 * EDGE * words);
    ground.setAttribute("height", y);
    image.setAttribute("viewBox", `0 0 ${width} ${y}`);
    image.setAttribute("width", `${millimetres}mm`);
    image.setAttribute("height", `${((millimetres * y) / width).toFixed(2)}mm`);
    if (grey) explorer.drain(image);
    return image;
  }

  const asSvg = (image) => new Blob([new XMLSerializer().serializeToString(image)], { type: "image/svg+xml" });

  async function painted(image, width, height) {
    const src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(await asSvg(image).text())}`;
    const picture = Object.assign(new Image(), { src });
    await picture.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d").drawImage(picture, 0, 0, width, height);
    return canvas;
  }

  async function asPng(image) {
    const dots = (side) => Math.round((parseFloat(image.getAttribute(side)) / 25.4) * DOTS_AN_INCH);
    const canvas = await painted(image, dots("width"), dots("height"));
    const png = await new Promise((resolve) => canvas.toBlob(resolve));
    const resolution = Uint8Array.from(RESOLUTION.match(/../g), (pair) => parseInt(pair, 16));
    return new Blob([png.slice(0, AFTER_PNG_HEADER), resolution, png.slice(AFTER_PNG_HEADER)], { type: "image/png" });
  }

  Object.assign(explorer, { printedImage, painted, asSvg, asPng });
})();
