// Keeps every table that the user has entered on a page, each with its previous version, until they forget it.
// A link still shows only what it holds: the menu leads back to the table, and any other way in is offered it.
(() => {
  const { tableSettings, sharedSettings } = document.documentElement.dataset;
  const isOneOf = (names, name) => names.split(" ").includes(name);
  const keyOf = (url) => `fertility-explorer:${url.pathname}`;
  // A lesson's tables are its own.
  const inLesson = (url) => url.searchParams.has("lesson");

  function tableIn(address) {
    const fragment = new URLSearchParams(new URL(address, location.href).hash.slice(1));
    return [...fragment].find(([name]) => isOneOf(tableSettings, name))?.[1];
  }

  /** The page's own settings and its table. */
  function ownPart(url) {
    const own = [...url.searchParams].filter(([name]) => !isOneOf(`${sharedSettings} slide`, name));
    return `?${new URLSearchParams(own)}${url.hash}`;
  }

  function withSharedSettings(own, url) {
    const whole = new URL(own, url);
    for (const [name, value] of url.searchParams) if (isOneOf(sharedSettings, name)) whole.searchParams.append(name, value);
    return whole;
  }

  /** A browser may refuse its storage, or have filled it. The address holds the table all the same. */
  function stored(use) {
    try {
      return use();
    } catch {
      return null;
    }
  }

  /** The latest first. An earlier release kept one bare address. */
  function keptFor(url) {
    const text = stored(() => localStorage.getItem(keyOf(url))) ?? "[]";
    return text.startsWith("?") ? [{ address: text }] : (stored(() => JSON.parse(text)) ?? []);
  }
  const save = (url, kept) => stored(() => (kept.length ? localStorage.setItem(keyOf(url), JSON.stringify(kept)) : localStorage.removeItem(keyOf(url))));
  const shownAt = (url, kept) => kept.find(({ address }) => tableIn(address) === tableIn(url));

  /** Where the menu leads: to the table that this tab last showed, or else to the latest that was entered. */
  function withKeptTable(url) {
    const own = stored(() => sessionStorage.getItem(keyOf(url))) ?? keptFor(url)[0]?.address;
    return own ? withSharedSettings(own, url) : url;
  }

  /** Only an edit of a kept table takes its place. Any other table is kept beside it. */
  function tableChanged(url, changes, isEdit) {
    if (inLesson(url) || !Object.keys(changes).some((name) => isOneOf(tableSettings, name))) return;
    if (!tableIn(url)) return void stored(() => sessionStorage.setItem(keyOf(url), ""));
    const kept = keptFor(url);
    const [same, edited] = [shownAt(url, kept), isEdit ? shownAt(location.href, kept) : undefined];
    if (same && same === edited) return;
    const latest = { address: ownPart(url), previous: edited?.address ?? same?.previous, when: Date.now() };
    save(url, [latest, ...kept.filter((one) => one !== same && one !== edited)]);
  }

  function described({ address, when }) {
    const [, ...rows] = tableIn(address).trim().split("\n");
    const name = new URL(address, location.href).searchParams.get("table_source") || rows[0]?.split(",")[0].slice(0, 30);
    const time = when && new Date(when).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
    return [name, `${rows.length} row${rows.length === 1 ? "" : "s"}`, time].filter(Boolean).join(", ");
  }

  function button(label, onclick) {
    return Object.assign(document.createElement("button"), { type: "button", className: "link", textContent: label, onclick });
  }

  function line(...parts) {
    const element = document.createElement("div");
    element.append(...parts);
    return element;
  }

  function forget(url, table) {
    if (!confirm(`Forget this table for good? ${described(table)}`)) return;
    save(url, keptFor(url).filter(({ address }) => address !== table.address));
    stored(() => sessionStorage.removeItem(keyOf(url)));
    offerKeptTable();
  }

  function offerKeptTable() {
    const [url, offer] = [new URL(location.href), document.getElementById("kept-table")];
    const kept = inLesson(url) ? [] : keptFor(url);
    const shown = shownAt(url, kept);
    if (tableIn(url) && !inLesson(url)) stored(() => sessionStorage.setItem(keyOf(url), ownPart(url)));
    if (shown) {
      shown.address = ownPart(url);
      save(url, kept);
    }
    if (!offer) return;
    const isEntering = url.searchParams.get("tab") === "own";
    const offered = isEntering || !tableIn(url) ? kept.filter((table) => table !== shown) : [];
    const lines = offered.map((table) => {
      const open = () => fertilityExplorer.visit(withSharedSettings(table.address, url));
      return line(`This browser has kept a table: ${described(table)}.`, button("Open it", open), button("Forget it", () => forget(url, table)));
    });
    if (shown && isEntering) {
      const restore = () => {
        const earlier = withSharedSettings(shown.previous, url);
        tableChanged(earlier, Object.fromEntries(new URLSearchParams(earlier.hash.slice(1))), true);
        fertilityExplorer.visit(earlier);
      };
      lines.unshift(line("This table is kept in this browser.", shown.previous ? button("Restore its previous version", restore) : ""));
    }
    offer.replaceChildren(...lines);
    offer.hidden = !lines.length;
  }

  Object.assign((window.fertilityExplorer ??= {}), { withKeptTable, tableChanged, offerKeptTable });
})();
