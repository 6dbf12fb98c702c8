// A card's table with its title and notes, as the HTML that Word pastes, and as text for anything else.
(() => {
  const explorer = (window.fertilityExplorer ??= {});
  const RULE = "0.75pt solid black";

  // Word reads only the styles that are written on each element.
  function add(parent, tag, style, ...content) {
    const element = parent.appendChild(document.createElement(tag));
    if (style) element.setAttribute("style", style);
    element.append(...content);
    return element;
  }

  function partsOf(cell) {
    const [mark, interval] = ["sup", ".interval"].map((part) => cell.querySelector(part)?.textContent ?? "");
    const value = (cell.tagName === "TH" && cell.scope === "col" ? cell : cell.firstChild).textContent.trim();
    return { value: interval ? `${value} ${interval}` : value, mark };
  }

  explorer.tableForWord = (block) => {
    const [card, caption] = [document.getElementById(`block-${block}`), explorer.captionOf(block)];
    const page = document.createElement("div");
    const lines = [];
    const paragraph = (style, mark, text) => {
      if (!text) return;
      const element = add(page, "p", `margin:3pt 0;${style}`, text);
      if (mark) element.prepend(add(element, "sup", "", mark), " ");
      lines.push(mark ? `[${mark}] ${text}` : text);
    };

    paragraph("font-weight:bold", "", caption.title);
    paragraph("font-size:10pt", "", `${caption.subtitle} ${caption.marks}`.trim());
    const table = add(page, "table", "border-collapse:collapse;font-size:10pt");
    const { rows } = card.querySelector("table");
    for (const row of rows) {
      const isHeading = row.rowIndex === 0;
      const copy = add(isHeading ? table.createTHead() : (table.tBodies[0] ?? table.createTBody()), "tr");
      const rules = `${isHeading ? `border-top:${RULE};` : ""}${isHeading || row === rows[rows.length - 1] ? `border-bottom:${RULE};` : ""}`;
      const texts = [...row.cells].map((cell) => {
        const { value, mark } = partsOf(cell);
        const side = cell.classList.contains("number") ? "right" : "left";
        const made = add(copy, isHeading ? "th" : "td", `${rules}padding:2pt 6pt;text-align:${side}`, value);
        if (mark) add(made, "sup", "", mark);
        return mark ? `${value} [${mark}]` : value;
      });
      // Pasted as text into a spreadsheet, a label must not become a formula.
      lines.push(texts.map((text) => text.replace(/^(?=[=@]|[+-]\D)/, "'")).join("\t"));
    }
    for (const note of card.querySelectorAll(".footnote")) {
      const mark = note.querySelector("sup")?.textContent ?? "";
      paragraph("font-size:9pt", mark, note.textContent.slice(mark.length).trim());
    }
    for (const text of [caption.cautions, caption.notes, caption.source]) paragraph("font-size:9pt", "", text);
    return { "text/html": `<meta charset="utf-8">${page.innerHTML}`, "text/plain": lines.join("\n") };
  };
})();
