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

  /** Change settings. Null or an empty list restores the default. `isEdit` is for a table changed in part. */
  function change(changes, { isEdit = false } = {}) {
    const url = new URL(location.href);
    const fragment = new URLSearchParams(url.hash.slice(1));
    for (const [name, value] of Object.entries(changes)) {
      url.searchParams.delete(name);
      fragment.delete(name);
      const place = tableSettings.includes(name) ? fragment : url.searchParams;
      for (const item of [value ?? []].flat()) place.append(name, typeof item === "boolean" ? +item : item);
    }
    url.hash = fragment.toString();
    fertilityExplorer.tableChanged(url, changes, isEdit);
    visit(url);
  }

  (window.fertilityExplorer ??= {}).visit = visit;
  dash.explorer = {
    change,

    pageDrawn(state) {
      if (!state) return;
      document.title = state.title;
      fertilityExplorer.offerKeptTable();
      document.documentElement.dataset.drawn = location.href;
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
})();
