// Which of the site's views answers an address. Settings are lists of "name=value".
(() => {
  const site = (window.publishedSite ??= {});
  // These say who is counted, or where the reader is. Only an address that was typed or followed may lose one.
  const ESSENTIAL = new Set("dataset year place_type social_class where area compare tab lesson step revealed handout slide".split(" "));
  const MOST_SETTINGS = 14;
  const nameOf = (pair) => pair.split("=", 1)[0];
  const keyOf = (pairs) => JSON.stringify([...pairs].sort());
  const pages = new Map();

  function viewsOf(route) {
    if (!pages.has(route)) {
      const views = (Object.hasOwn(site.index.views, route) ? site.index.views[route] : []).map(
        ([settings, implied, content]) => [keyOf(settings), { route, settings, implied, content }],
      );
      pages.set(route, new Map(views));
    }
    return pages.get(route);
  }

  const subsets = (items) => items.reduce((all, item) => all.flatMap((some) => [[...some, item], some]), [[]]);
  const isIgnored = (view, pair) => view.implied.some((one) => one.endsWith("=*") && pair.startsWith(one.slice(0, -1)));

  /** The view that loses least of what is wanted, and what it loses. It keeps the settings named `firm`. */
  function nearest(route, wanted, mayLose, firm = []) {
    const views = viewsOf(route);
    const pairs = wanted.filter((pair) => pair !== `dataset=${site.index.dataset}`).slice(0, MOST_SETTINGS);
    let best = null;
    for (const some of subsets(pairs)) {
      const view = views.get(keyOf(some));
      if (!view) continue;
      const unmet = pairs.filter((pair) => !some.includes(pair) && !view.implied.includes(pair));
      const lost = unmet.filter((pair) => !isIgnored(view, pair)).map(nameOf);
      if (unmet.some((pair) => firm.includes(nameOf(pair))) || !lost.every(mayLose)) continue;
      const loss = lost.reduce((sum, name) => sum + (name === "dataset" ? 0 : ESSENTIAL.has(name) ? 100 : 1), 0);
      if (!best || loss < best.loss) best = { view, lost, loss };
    }
    return best;
  }

  const isMinor = (name) => !ESSENTIAL.has(name);

  Object.assign(site, {
    /** Read "/trends?year=1801". */
    parse(address) {
      const [, path, query] = address.match(/^([^?]*)\??([^#]*)/);
      const pairs = [...new URLSearchParams(query)].map((pair) => pair.join("="));
      const tables = pairs.filter((pair) => nameOf(pair) === "as_table").map((pair) => pair.slice("as_table=".length));
      return { route: path || "/", wanted: pairs.filter((pair) => nameOf(pair) !== "as_table"), tables };
    },

    addressOf({ route, settings }, tables = []) {
      const pairs = settings.map((pair) => [nameOf(pair), pair.slice(nameOf(pair).length + 1)]);
      const query = new URLSearchParams([...pairs, ...tables.map((name) => ["as_table", name])]).toString();
      return `#${route}${query && "?"}${query}`;
    },

    /** Where a control, a button or a click would lead from this view; null if that was not drawn. */
    changed(view, changes) {
      const kept = view.settings.filter((pair) => !(nameOf(pair) in changes));
      const made = Object.entries(changes).flatMap(([name, value]) =>
        [value ?? []].flat().filter((one) => one !== "").map((one) => `${name}=${typeof one === "boolean" ? +one : one}`),
      );
      // Another section of a page may hold fewer groups than this one.
      return nearest(view.route, [...made, ...kept], "tab" in changes ? () => true : isMinor, Object.keys(changes));
    },

    linked: ({ route, wanted }) => nearest(route, wanted, isMinor),

    /** The nearest view of a page, however much is lost; null if only a lesson, or nothing, shows the page. */
    onPage({ route, wanted }) {
      const [view] = viewsOf(route).values();
      const found = nearest(route, wanted, () => true);
      if (found || !view || view.settings.some((pair) => nameOf(pair) === "lesson")) return found;
      // The site lacks that section, or the page's first, so its own first stands in.
      const isTab = (pair) => nameOf(pair) === "tab";
      const other = nearest(route, [...view.settings, ...wanted.filter((pair) => !isTab(pair))], () => true);
      return { view: other.view, lost: [...wanted.filter(isTab).map(nameOf), ...other.lost] };
    },

    /** The values that a setting takes anywhere on a page. */
    valuesOf(route, name) {
      const pairs = [...viewsOf(route).values()].flatMap(({ settings }) => settings.filter((pair) => nameOf(pair) === name));
      return [...new Set(pairs)].map((pair) => pair.slice(name.length + 1));
    },
  });
})();
