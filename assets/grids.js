// What is typed, pasted or uploaded into a grid becomes its setting. See components/shell/grids.py.
(() => {
  const dash = (window.dash_clientside ??= {});
  const csvCell = (cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const gridOf = (setting) => window.dash_ag_grid.getApi({ grid: setting });

  /** The headings, and then the rows, without their numbers. */
  function cellsOf(grid) {
    const columns = grid.getColumnDefs().slice(1);
    const lines = [columns.map(({ headerName }) => headerName)];
    grid.forEachNode(({ data }) => lines.push(columns.map(({ field }) => String(data[field] ?? ""))));
    return lines;
  }

  function write(setting, lines) {
    while (lines.length > 1 && lines.at(-1).every((cell) => !cell)) lines.pop();
    const text = lines.map((line) => Array.from(line, (cell) => csvCell(cell ?? "")).join(",")).join("\n");
    dash.explorer.change({ [setting]: text }, { isEdit: true });
  }

  /** Take each event that a component holds, and clear it, so that the same one can happen again. */
  function takeEvents(handle) {
    for (const { id, property, value } of dash.callback_context.inputs_list[0]) {
      if (value === null || value === undefined) continue;
      dash.set_props(id, { [property]: null });
      handle(value, Object.values(id)[0]);
    }
  }

  dash.grids = {
    tableRead: () => takeEvents(({ text, isEdit }, setting) => dash.explorer.change({ [setting]: text }, { isEdit })),
    gridEdited: () => takeEvents((_, setting) => write(setting, cellsOf(gridOf(setting)))),
  };

  /** A spreadsheet copies cells with tabs between, and quotes one that holds a line break. */
  function copiedRows(text) {
    const flat = text.replace(/(?<=^|\t)"((?:[^"]|"")*)"(?=\t|$)/gm, (_, cell) => cell.replaceAll('""', '"').replace(/\s+/g, " "));
    return flat.replace(/[\r\n]+$/, "").split(/\r\n?|\n/).map((line) => line.split("\t"));
  }

  /** Headings are words, or a run of years. */
  function startsWithHeadings(rows) {
    const numbers = rows[0].filter((cell) => /^[\d.,\s]*\d[\d.,\s]*$/.test(cell));
    const areYears = numbers.length > 1 && numbers.every((cell) => /^(1[5-9]|20)\d\d$/.test(cell));
    const hasColumns = rows.some((row) => row.length > 1) || /[,;]/.test(rows[0][0]);
    return rows.length > 1 && hasColumns && (!numbers.length || areYears);
  }

  // A table with headings takes the grid's place. Other cells go in at the chosen one, as in a spreadsheet.
  document.addEventListener("paste", (event) => {
    const setting = document.activeElement.closest("[data-grid]")?.dataset.grid;
    const text = event.clipboardData.getData("text/plain");
    if (!setting || !text.trim()) return;
    const [grid, rows] = [gridOf(setting), copiedRows(text)];
    if (grid.getEditingCells().length && rows.flat().length === 1) return;
    event.preventDefault();
    grid.stopEditing(true);
    if (startsWithHeadings(rows)) return dash.set_props({ pasted: setting }, { data: text });
    const [lines, focus] = [cellsOf(grid), grid.getFocusedCell()];
    const [top, left] = [1 + (focus?.rowIndex ?? 0), Number(focus?.column.getColId().slice(1)) || 0];
    rows.forEach((row, down) =>
      row.forEach((cell, across) => {
        (lines[top + down] ??= [])[left + across] = cell;
        lines[0][left + across] ??= `column ${left + across + 1}`;
      }),
    );
    write(setting, lines);
  });

  document.addEventListener("change", ({ target }) => {
    const { columnOf, field, was, upload, largest } = target.dataset ?? {};
    if (columnOf) dash.set_props({ choice: columnOf }, { data: { field, was, column: target.value } });
    const [file] = upload ? target.files : [];
    if (!file) return;
    const send = (content) => dash.set_props({ upload }, { data: { name: file.name, content } });
    if (file.size > largest) send(null);
    else Object.assign(new FileReader(), { onload: ({ target }) => send(target.result) }).readAsDataURL(file);
    target.value = "";
  });
})();
