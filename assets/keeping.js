// Keeps a table that the user has entered, for when they come back to its page.
// A link still shows only what it holds: the menu leads back to the table, and any other way in is offered it.
(() => {
  const { tableSettings, sharedSettings } = document.documentElement.dataset;
  const isOneOf = (names, name) => names.split(" ").includes(name);
  const keyOf = (url) => `fertility-explorer:${url.pathname}`;
  const hasTable = (url) => [...new URLSearchParams(url.hash.slice(1)).keys()].some((name) => isOneOf(tableSettings, name));
  // A lesson's tables are its own.
  const inLesson = (url) => url.searchParams.has("lesson");

  /** A browser may refuse its storage, or have filled it. The address holds the table all the same. */
  function stored(use) {
    try {
      return use();
    } catch {
      return null;
    }
  }

  // The tab remembers the last table that it showed. Only one that was entered here outlasts the tab, so
  // opening a colleague's link does not overwrite it.
  function keep(url, storage) {
    const own = [...url.searchParams].filter(([name]) => !isOneOf(`${sharedSettings} slide`, name));
    stored(() => window[storage].setItem(keyOf(url), `?${new URLSearchParams(own)}${url.hash}`));
  }

  const forget = (url) => stored(() => [sessionStorage, localStorage].forEach((storage) => storage.removeItem(keyOf(url))));

  /** The address, with the page's own settings as they were when it last showed a table. */
  function withKeptTable(url) {
    const kept = stored(() => sessionStorage.getItem(keyOf(url)) ?? localStorage.getItem(keyOf(url)));
    if (!kept) return url;
    const restored = new URL(kept, url);
    for (const [name, value] of url.searchParams) if (isOneOf(sharedSettings, name)) restored.searchParams.append(name, value);
    return restored;
  }

  function tableChanged(url, changes) {
    if (inLesson(url) || !Object.keys(changes).some((name) => isOneOf(tableSettings, name))) return;
    forget(url);
    if (hasTable(url)) keep(url, "localStorage");
  }

  function offerKeptTable() {
    const [url, offer] = [new URL(location.href), document.getElementById("kept-table")];
    if (hasTable(url) && !inLesson(url)) keep(url, "sessionStorage");
    if (!offer) return;
    const { href, search, hash } = withKeptTable(url);
    offer.hidden = hasTable(url) || inLesson(url) || href === url.href;
    offer.querySelector("a").setAttribute("href", `./${url.pathname.split("/").pop()}${search}${hash}`);
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id !== "forget-table") return;
    forget(location);
    offerKeptTable();
  });

  Object.assign((window.fertilityExplorer ??= {}), { withKeptTable, tableChanged, offerKeptTable });
})();
