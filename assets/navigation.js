// The URL is the whole state. Controls, clicks and links only change it; the server then draws the page.
(() => {
  const tableSettings = document.documentElement.dataset.tableSettings.split(" ");
  const dash = (window.dash_clientside ??= {});

  function visit(url) {
    if (url.href === location.href) return;
    const isNewPage = url.pathname !== location.pathname;
    history.pushState(null, "", url);
    window.dispatchEvent(new PopStateEvent("popstate"));
    if (isNewPage) window.scrollTo(0, 0);
  }

  /** Change settings. Null or an empty list restores the default. */
  function change(changes) {
    const url = new URL(location.href);
    const fragment = new URLSearchParams(url.hash.slice(1));
    for (const [name, value] of Object.entries(changes)) {
      url.searchParams.delete(name);
      fragment.delete(name);
      const place = tableSettings.includes(name) ? fragment : url.searchParams;
      for (const item of [value ?? []].flat()) place.append(name, typeof item === "boolean" ? +item : item);
    }
    url.hash = fragment.toString();
    fertilityExplorer.tableChanged(url, changes);
    visit(url);
  }

  /** Take each event that a component holds, and clear it, so that the same one can happen again. */
  function takeEvents(handle) {
    dash.callback_context.inputs_list[0].forEach(({ id, property, value }, index) => {
      if (value === null || value === undefined) return;
      dash.set_props(id, { [property]: null });
      handle(value, Object.values(id)[0], index);
    });
  }

  const csvCell = (cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

  dash.explorer = {
    change,

    pageDrawn(state) {
      if (!state) return;
      document.title = state.title;
      fertilityExplorer.offerKeptTable();
      document.documentElement.dataset.drawn = location.href;
    },

    tableRead() {
      takeEvents((text, name) => change({ [name]: text }));
    },

    gridEdited(_, allRows, allColumns) {
      takeEvents((edits, name, index) => {
        const columns = allColumns[index].slice(1);
        const edited = new Map(edits.map(({ data }) => [data.row, data]));
        const rows = allRows[index].map((row) => edited.get(row.row) ?? row);
        const lines = rows.map((row) => columns.map(({ field }) => String(row[field] ?? "")));
        while (lines.length && lines.at(-1).every((cell) => !cell)) lines.pop();
        lines.unshift(columns.map(({ headerName }) => headerName));
        change({ [name]: lines.map((line) => line.map(csvCell).join(",")).join("\n") });
      });
    },
  };

  document.addEventListener("click", (event) => {
    const target = event.target.closest("[data-set], [data-focus], a[href^='./']:not([download], [target])");
    if (!target) return;
    if (target.dataset.set) change(JSON.parse(target.dataset.set));
    else if (target.dataset.focus) document.getElementById(target.dataset.focus).focus();
    else if (!(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      const url = new URL(target.href);
      visit(target.closest("header nav") ? fertilityExplorer.withKeptTable(url) : url);
    }
  });
  document.addEventListener("change-settings", ({ detail }) => change(detail));

  document.addEventListener("change", ({ target }) => {
    const [file] = target.dataset?.upload ? target.files : [];
    if (!file) return;
    const id = { upload: target.dataset.upload };
    const send = (content) => dash.set_props(id, { data: { name: file.name, content } });
    if (file.size > target.dataset.largest) send(null);
    else Object.assign(new FileReader(), { onload: ({ target }) => send(target.result) }).readAsDataURL(file);
    target.value = "";
  });
})();
