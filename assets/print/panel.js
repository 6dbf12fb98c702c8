// The "Figure for print" panel. Its choices also hold for a card's plain image downloads.
(() => {
  const explorer = (window.fertilityExplorer ??= {});
  const panel = () => document.getElementById("print");
  const WRITERS = { svg: "asSvg", png: "asPng", pdf: "asPdf" };

  explorer.captionOf = (block) => JSON.parse(document.querySelector(`#block-${block} [data-caption]`).dataset.caption);

  function imageOf(block) {
    const { millimetres, grey, words } = panel().querySelector("form").elements;
    const choices = { millimetres: +millimetres.value, grey: grey.checked, words: words.checked };
    const plot = explorer.plotOf(document.querySelector(`#block-${block} .graph`));
    return explorer.printedImage(plot, explorer.captionOf(block), choices);
  }

  explorer.isImage = (format) => format in WRITERS;
  explorer.imageFile = async (block, format) => explorer[WRITERS[format]](await imageOf(block));

  async function preview() {
    const { block } = panel().dataset;
    const src = URL.createObjectURL(explorer.asSvg(await imageOf(block)));
    const onload = () => URL.revokeObjectURL(src);
    panel().querySelector(".preview").replaceChildren(Object.assign(new Image(), { src, onload, alt: explorer.captionOf(block).title }));
  }

  document.addEventListener("click", ({ target }) => {
    const block = target.closest("[data-print]")?.dataset.print;
    if (!block) return;
    const { title, ...rest } = explorer.captionOf(block);
    const caption = [title.replace(/(?<![.?!])$/, "."), ...Object.values(rest)];
    document.getElementById("print-caption").textContent = caption.filter(Boolean).join(" ");
    panel().dataset.block = block;
    for (const button of panel().querySelectorAll("[data-format]")) Object.assign(button.dataset, { block, download: button.dataset.format });
    panel().querySelector(".preview").replaceChildren();
    panel().showPopover();
    panel().querySelector("select").focus();
    preview();
  });
  document.addEventListener("change", ({ target }) => target.closest("#print") && preview());
})();
