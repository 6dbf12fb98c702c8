// Copying and downloading. A report carries this script too, so it asks nothing of Dash.
(() => {
  const IMAGE_WIDTH = 900;
  const PADDING = 20;

  async function copy(button) {
    const text = button.dataset.copy ? document.getElementById(button.dataset.copy).textContent : location.href;
    const label = (button.dataset.label ??= button.textContent);
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // Browsers offer no clipboard to a plain http address, which is what a classroom has.
      const field = Object.assign(document.createElement("textarea"), { value: text });
      button.after(field);
      field.select();
      const isCopied = document.execCommand("copy");
      field.remove();
      button.focus();
      if (!isCopied) return void window.prompt("Copy this:", text);
    }
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = label), 1500);
  }

  function save(href, name) {
    Object.assign(document.createElement("a"), { href, download: name }).click();
  }

  function wrapped(text, size) {
    const perLine = Math.floor((IMAGE_WIDTH - 2 * PADDING) / (size * 0.56));
    return text.match(new RegExp(`\\S.{0,${perLine - 1}}(?=\\s|$)|\\S{${perLine}}`, "g")) ?? [];
  }

  /** The figure as SVG, with its title, source and marks around it: an image travels without its page. */
  async function captionedImage(graph) {
    const { title, subtitle, source, marks } = graph.layout.meta;
    const plotHeight = Math.max(440, graph.clientHeight);
    const size = { format: "svg", width: IMAGE_WIDTH - 2 * PADDING, height: plotHeight };
    const plotText = decodeURIComponent((await Plotly.toImage(graph, size)).replace(/^[^,]*,/, ""));
    const plot = new DOMParser().parseFromString(plotText, "image/svg+xml").documentElement;
    const add = (parent, tag, attributes) => {
      const element = document.createElementNS(plot.namespaceURI, tag);
      for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
      return parent?.appendChild(element) ?? element;
    };
    const image = add(null, "svg", { width: IMAGE_WIDTH, "font-family": graph.layout.font.family });
    add(image, "rect", { width: "100%", height: "100%", fill: "white" });
    let y = PADDING / 2;
    const write = (text, fontSize, fill, weight = 400) => {
      for (const line of wrapped(text, fontSize)) {
        y += fontSize * 1.4;
        add(image, "text", { x: PADDING, y, fill, "font-size": fontSize, "font-weight": weight }).textContent = line;
      }
    };
    write(title, 20, "#1d2733", 700);
    write(subtitle, 14, "#5b6672");
    write(marks.join(" · "), 14, "#c04a00", 700);
    add(image, "g", { transform: `translate(${PADDING},${y + 12})` }).append(plot);
    y += plotHeight + 12;
    write([...document.querySelectorAll(".chip")].map((chip) => chip.firstChild.data.trim()).join("; "), 12, "#5b6672");
    write(`${source ? `Source: ${source}. ` : ""}Drawn with Fertility Explorer.`, 12, "#5b6672");
    image.setAttribute("height", Math.ceil(y + PADDING));
    return "data:image/svg+xml;charset=utf-8," + encodeURIComponent(new XMLSerializer().serializeToString(image));
  }

  async function saveImage(block, format) {
    let href = await captionedImage(document.querySelector(`#block-${block} .js-plotly-plot`));
    if (format === "png") {
      const image = Object.assign(new Image(), { src: href });
      await image.decode();
      const canvas = Object.assign(document.createElement("canvas"), { width: image.width * 2, height: image.height * 2 });
      canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
      href = canvas.toDataURL("image/png");
    }
    save(href, `${block}.${format}`);
  }

  async function saveFromServer(block, format) {
    // Posted, since a typed table can be longer than a server allows a URL to be.
    const body = new URLSearchParams({ url: location.href, block: block ?? "", format });
    const response = await fetch("./download", { method: "POST", body });
    if (!response.ok) throw new Error(await response.text());
    const name = response.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1];
    const href = URL.createObjectURL(await response.blob());
    save(href, name);
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-copy], [data-download]");
    for (const menu of document.querySelectorAll("details.menu[open]")) {
      if (button || !menu.contains(target)) menu.open = false;
    }
    if (!button) return;
    const { download: format, block } = button.dataset;
    if (!format) return void copy(button);
    const saving = ["png", "svg"].includes(format) ? saveImage(block, format) : saveFromServer(block, format);
    saving.catch((error) => window.alert(`The download failed. ${error.message}`));
  });
})();
