// A figure's SVG as a PDF of one page. It is written here so that a report can save one with no server.
// Shapes and words stay vectors. Hatching, heatmaps and letters outside Western Europe's become fine images.
(() => {
  const explorer = (window.fertilityExplorer ??= {});
  const DOTS_A_POINT = 600 / 72;
  const ARGUMENTS = { m: 2, l: 2, h: 1, v: 1, c: 6, q: 4, a: 7, z: 0 };
  const LETTERS = [...new TextDecoder("windows-1252").decode(Uint8Array.from({ length: 256 }, (_, code) => code))];
  LETTERS[1] = "−";
  const font = (name) =>
    `<</Type/Font/Subtype/Type1/BaseFont/${name}/Encoding<</BaseEncoding/WinAnsiEncoding/Differences[1/minus]>>>>`;
  const numbers = (...items) => items.map((item) => +item.toFixed(3)).join(" ");

  /** Points along an elliptical arc. Plotly's are never rotated. */
  function arc([x1, y1], [rx, ry, , isLarge, isClockwise], [x2, y2]) {
    const [dx, dy] = [(x1 - x2) / 2 / rx, (y1 - y2) / 2 / ry];
    const reach = dx ** 2 + dy ** 2;
    if (!(reach > 0 && reach < Infinity)) return [[x2, y2]];
    const offset = (isLarge === isClockwise ? -1 : 1) * Math.sqrt(Math.max(1 / reach - 1, 0));
    const [cx, cy] = [(x1 + x2) / 2 + offset * dy * rx, (y1 + y2) / 2 - offset * dx * ry];
    const [start, end] = [Math.atan2((y1 - cy) / ry, (x1 - cx) / rx), Math.atan2((y2 - cy) / ry, (x2 - cx) / rx)];
    const turn = ((end - start + (isClockwise ? 2 : -2) * Math.PI) % (2 * Math.PI)) / 24;
    return Array.from({ length: 24 }, (_, i) => [cx + rx * Math.cos(start + turn * (i + 1)), cy + ry * Math.sin(start + turn * (i + 1))]);
  }

  function pathOf(shape) {
    const [x, y, width, height, x1, y1, x2, y2] = ["x", "y", "width", "height", "x1", "y1", "x2", "y2"].map((name) => shape[name]?.baseVal.value);
    if (shape.tagName === "rect") return `M${x},${y}h${width}v${height}h${-width}Z`;
    return shape.tagName === "line" ? `M${x1},${y1}L${x2},${y2}` : (shape.getAttribute("d") ?? "");
  }

  function outline(shape, matrix) {
    const steps = [];
    const step = (operator, ...points) => {
      const placed = points.map(([x, y]) => matrix.transformPoint({ x, y }));
      steps.push(`${numbers(...placed.flatMap(({ x, y }) => [x, y]))} ${operator}`);
    };
    let [at, start] = [[0, 0], [0, 0]];
    for (const [, letter, text] of pathOf(shape).matchAll(/([mlhvcqaz])([^mlhvcqaz]*)/gi)) {
      let command = letter.toLowerCase();
      const given = (text.match(/-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/g) ?? []).map(Number);
      do {
        const own = given.splice(0, ARGUMENTS[command] || Infinity);
        const [x, y] = letter === letter.toLowerCase() ? at : [0, 0];
        const point = (index) => [x + own.at(index), y + own.at(index + 1)];
        const end = { h: [x + own[0], at[1]], v: [at[0], y + own[0]], z: start }[command] ?? point(-2);
        const toward = (from) => from.map((value, side) => (value + 2 * point(0)[side]) / 3);
        if (command === "z") step("h");
        else if (command === "m") step("m", (start = end));
        else if (command === "c") step("c", point(0), point(2), end);
        else if (command === "q") step("c", toward(at), toward(end), end);
        else for (const next of command === "a" ? arc(at, own, end) : [end]) step("l", next);
        [at, command] = [end, command === "m" ? "l" : command];
      } while (given.length);
    }
    return steps.join("\n");
  }

  /** The red, green and blue of a computed colour as PDF gives them, and its opacity. */
  function paintOf(colour, opacity) {
    const [red, green, blue, alpha = 1] = colour.match(/[\d.]+/g) ?? [0, 0, 0, 0];
    return { rgb: numbers(red / 255, green / 255, blue / 255), opacity: +(alpha * opacity).toFixed(3) };
  }

  class Page {
    steps = [];
    opacities = new Map();
    pictures = [];

    constructor(image) {
      this.image = image;
      [this.width, this.height] = ["width", "height"].map((side) => (parseFloat(image.getAttribute(side)) / 25.4) * 72);
      this.scale = this.width / image.viewBox.baseVal.width;
      this.fromUnits = new DOMMatrix([this.scale, 0, 0, -this.scale, 0, this.height]);
      this.fromScreen = this.fromUnits.multiply(DOMMatrix.fromMatrix(image.getScreenCTM()).inverse());
    }

    matrixOf = (element) => this.fromScreen.multiply(DOMMatrix.fromMatrix(element.getScreenCTM()));

    /** Draw with an element's colours, inside its ancestors' clips. `marks` is told what is painted. */
    inStyleOf(element, marks) {
      const [style, clips] = [getComputedStyle(element), []];
      let opacity = 1;
      for (let holder = element; holder !== this.image; holder = holder.parentElement) {
        const { clipPath, opacity: own } = getComputedStyle(holder);
        const clip = this.image.getElementById(clipPath.match(/#([^")]+)/)?.[1])?.firstElementChild;
        if (clip) clips.push(`${outline(clip, this.matrixOf(holder))} W n`);
        opacity *= own;
      }
      const fill = paintOf(style.fill, opacity * style.fillOpacity);
      const thickness = parseFloat(style.strokeWidth) * this.scale;
      const stroke = paintOf(style.stroke, thickness ? opacity * style.strokeOpacity : 0);
      if (!fill.opacity && !stroke.opacity) return;
      const state = `<</ca ${fill.opacity}/CA ${stroke.opacity}>>`;
      if (!this.opacities.has(state)) this.opacities.set(state, `/G${this.opacities.size}`);
      const dashes = (style.strokeDasharray.match(/[\d.]+/g) ?? []).map((length) => length * this.scale);
      const pen = `${this.opacities.get(state)} gs ${fill.rgb} rg ${stroke.rgb} RG ${numbers(thickness)} w 1 j [${numbers(...dashes)}] 0 d`;
      this.steps.push("q", ...clips, pen, marks(style, fill.opacity > 0, stroke.opacity > 0), "Q");
    }

    shape(element) {
      const path = outline(element, this.matrixOf(element));
      if (!path) return;
      this.inStyleOf(element, ({ fillRule }, isFilled, isStroked) =>
        isFilled ? `${path} ${isStroked ? "B" : "f"}${fillRule === "evenodd" ? "*" : ""}` : `${path} S`,
      );
    }

    words(element) {
      const runs = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
      for (let index = 0, run; (run = runs.nextNode()) && index < element.getNumberOfChars(); index += run.length) {
        const { x, y } = element.getStartPositionOfChar(index);
        const { a, b, c, d, e, f } = this.matrixOf(element).translate(x, y).flipY();
        const codes = [...run.data].map((letter) => LETTERS.indexOf(letter).toString(16).padStart(2, "0")).join("");
        this.inStyleOf(run.parentElement, ({ fontWeight, fontSize }) =>
          `BT /${fontWeight >= 600 ? "Bold" : "Plain"} ${numbers(parseFloat(fontSize))} Tf ${numbers(a, b, c, d, e, f)} Tm <${codes}> Tj ET`,
        );
      }
    }

    /** The elements alone, on a clear ground, as an image no larger than they are. */
    async picture(elements) {
      if (!elements.length) return;
      const [frame, whole] = [this.image.getBoundingClientRect(), this.image.viewBox.baseVal];
      const boxes = elements.map((element) => element.getBoundingClientRect());
      const edge = (pick, side, from) => (pick(...boxes.map((box) => box[side])) - frame[from]) * (whole.width / frame.width);
      const [left, top] = [Math.max(edge(Math.min, "left", "left") - 2, 0), Math.max(edge(Math.min, "top", "top") - 2, 0)];
      const width = Math.min(edge(Math.max, "right", "left") + 2, whole.width) - left;
      const height = Math.min(edge(Math.max, "bottom", "top") + 2, whole.height) - top;
      if (!(width > 0 && height > 0)) return;

      for (const element of elements) element.classList.add("pictured");
      const alone = this.image.cloneNode(true);
      for (const element of elements) element.classList.remove("pictured");
      for (const other of alone.querySelectorAll(`:is(${DRAWN}):not(.pictured, defs *)`)) other.remove();
      const [across, down] = [width, height].map((length) => Math.ceil(length * this.scale * DOTS_A_POINT));
      const crop = { viewBox: `${left} ${top} ${width} ${height}`, width: across, height: down };
      for (const [name, value] of Object.entries(crop)) alone.setAttribute(name, value);
      const { data } = (await explorer.painted(alone, across, down)).getContext("2d").getImageData(0, 0, across, down);
      const [colour, mask] = [new Uint8Array(3 * across * down), new Uint8Array(across * down)];
      for (let dot = 0; dot < mask.length; dot++) {
        for (let part = 0; part < 3; part++) colour[3 * dot + part] = data[4 * dot + part];
        mask[dot] = data[4 * dot + 3];
      }
      const corner = this.fromUnits.transformPoint({ x: left, y: top + height });
      this.steps.push(`q ${numbers(width * this.scale, 0, 0, height * this.scale, corner.x, corner.y)} cm /P${this.pictures.length} Do Q`);
      this.pictures.push({ size: `/Subtype/Image/Width ${across}/Height ${down}/BitsPerComponent 8`, colour, mask });
    }
  }

  const DRAWN = "path, rect, line, text, image";
  const needsPicture = (element) =>
    element.tagName === "image" ||
    getComputedStyle(element).fill.startsWith("url") ||
    (element.tagName === "text" && [...element.textContent].some((letter) => !LETTERS.includes(letter)));

  async function stream(settings, content) {
    const packed = await new Response(new Blob([content]).stream().pipeThrough(new CompressionStream("deflate"))).blob();
    return new Blob([`<<${settings}/Filter/FlateDecode/Length ${packed.size}>>\nstream\n`, packed, "\nendstream"]);
  }

  async function fileOf(page) {
    const objects = [];
    const add = (object) => `${objects.push(object)} 0 R`;
    let pictures = "";
    for (const [index, { size, colour, mask }] of page.pictures.entries()) {
      const shape = add(await stream(`${size}/ColorSpace/DeviceGray`, mask));
      pictures += `/P${index} ${add(await stream(`${size}/ColorSpace/DeviceRGB/SMask ${shape}`, colour))}`;
    }
    const fonts = `/Plain ${add(font("Helvetica"))}/Bold ${add(font("Helvetica-Bold"))}`;
    const opacities = [...page.opacities].map(([state, name]) => name + state).join("");
    const contents = add(await stream("", page.steps.join("\n")));
    const leaf = add(
      `<</Type/Page/Parent ${objects.length + 2} 0 R/MediaBox[${numbers(0, 0, page.width, page.height)}]/Contents ${contents}` +
        `/Resources<</Font<<${fonts}>>/ExtGState<<${opacities}>>/XObject<<${pictures}>>>>>>`,
    );
    const root = add(`<</Type/Catalog/Pages ${add(`<</Type/Pages/Kids[${leaf}]/Count 1>>`)}>>`);
    let [file, places] = [new Blob(["%PDF-1.4\n%âãÏÓ\n"]), "0000000000 65535 f \n"];
    for (const [index, object] of objects.entries()) {
      places += `${String(file.size).padStart(10, "0")} 00000 n \n`;
      file = new Blob([file, `${index + 1} 0 obj\n`, object, "\nendobj\n"]);
    }
    const count = objects.length + 1;
    const ending = `xref\n0 ${count}\n${places}trailer\n<</Size ${count}/Root ${root}>>\nstartxref\n${file.size}\n%%EOF\n`;
    return new Blob([file, ending], { type: "application/pdf" });
  }

  explorer.asPdf = async (image) => {
    // Only in the page can the browser say where each letter falls.
    const holder = Object.assign(document.createElement("div"), { className: "visually-hidden" });
    document.body.appendChild(holder).append(image);
    try {
      const page = new Page(image);
      const [pictured, lettered] = [[], []];
      for (const element of image.querySelectorAll(`:is(${DRAWN}):not(defs *)`)) {
        if (element.closest("[style*='display: none']")) continue;
        const isText = element.tagName === "text";
        if (needsPicture(element)) (isText ? lettered : pictured).push(element);
        else {
          await page.picture(pictured.splice(0));
          page[isText ? "words" : "shape"](element);
        }
      }
      await page.picture([...pictured, ...lettered]);
      return await fileOf(page);
    } finally {
      holder.remove();
    }
  };
})();
