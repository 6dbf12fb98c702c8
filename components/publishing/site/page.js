// Shows the view that the address names. It stands in for Dash and for assets/navigation.js.
(() => {
  const site = window.publishedSite;
  const h = React.createElement;
  const root = ReactDOM.createRoot(document.getElementById("page"));
  let shown = null; // The view, its content, and the figures that are shown as tables.
  let lostOnTheWay = [];

  function go(found, tables = shown.tables) {
    if (!found) return;
    lostOnTheWay = found.lost;
    location.hash = site.addressOf(found.view, tables);
  }
  const change = (changes) => go(site.changed(shown.view, changes));
  window.dash_clientside = { explorer: { change } };

  /** The control with only the options that were drawn, or nothing if that leaves no choice. */
  function narrowed(control, view) {
    const leadsSomewhere = (value) => {
      const whole = control.key ? control.others.concat(value ? `${control.key}=${value}` : []) : value;
      const resets = Object.fromEntries(control.resets.map((name) => [name, null]));
      return site.changed(view, { ...resets, [control.name]: whole === control.initial ? null : whole });
    };
    if (control.name === "hold") {
      // A site holds one group equal at a time.
      const options = [["", "Nothing", ""], ...control.options];
      control = { ...control, widget: "dropdown", value: control.value[0] ?? "", initial: "", options };
    }
    if (control.disabled || Array.isArray(control.value)) return [];
    if (control.widget === "switch") {
      const other = leadsSomewhere(!control.value);
      return other && other.view !== view ? [control] : [];
    }
    if (["slider", "number"].includes(control.widget)) {
      const values = new Set([control.value, control.initial, ...site.valuesOf(view.route, control.name).map(Number)]);
      const numbers = [...values].filter(Number.isFinite).sort((a, b) => a - b);
      control = { ...control, widget: "dropdown", options: numbers.map((value) => [value, String(value), ""]) };
    }
    const options = control.options.filter(([value, , reason]) => value === control.value || (!reason && leadsSomewhere(value)));
    const isChosen = view.settings.some((pair) => pair.startsWith(`${control.name}=`));
    return options.length > 1 || isChosen ? [{ ...control, options, hint: "" }] : [];
  }

  /** A plot that offers no click which would lead nowhere. */
  function withLiveClicks(plot, view) {
    const live = (click) => (click?.constructor === Object && !site.changed(view, click) ? null : click);
    return { ...plot, data: plot.data.map((trace) => (trace.customdata ? { ...trace, customdata: trace.customdata.map(live) } : trace)) };
  }

  /** Dash's description of a component, as a React element. */
  function element(node, view, tableCards, place = 0) {
    if (Array.isArray(node)) return node.map((child, index) => element(child, view, tableCards, index));
    if (!node?.type) return node;
    const { children, ...props } = (tableCards[node.props.id] ?? node).props;
    if (props.controls) props.controls = props.controls.flatMap((control) => narrowed(control, view));
    if (props.plot) props.plot = withLiveClicks(props.plot, view);
    const type = window.fertility_explorer_html[node.type] ?? node.type.toLowerCase();
    return h(type, { ...props, key: props.id ?? place }, element(children, view, tableCards));
  }

  /** Point the links into the site, and mark whatever leads to a view that it lacks. */
  function markAbsent(view) {
    for (const button of document.querySelectorAll("#page [data-set]:not([id^='toggle-'], #previous-slide)")) {
      button.disabled = !site.changed(view, JSON.parse(button.dataset.set));
      button.classList.toggle("absent", button.disabled);
    }
    for (const link of document.querySelectorAll("#page a:is([href^='./'], [data-address])")) {
      const address = site.parse((link.dataset.address ??= link.getAttribute("href").slice(1)));
      const isMenu = link.closest("header");
      const found = isMenu ? site.onPage(address) : site.linked(address);
      link.classList.toggle("absent", !found);
      if (!found) link.removeAttribute("href");
      else link.href = isMenu ? `#${link.dataset.address}` : site.addressOf(found.view);
    }
    for (const card of document.querySelectorAll(".card:has(.prompt)")) {
      const traces = card.querySelector(".graph") ? fertilityExplorer.plotOf(card.querySelector(".graph")).data : [];
      const canClick = traces.some(({ customdata }) => customdata?.some(Boolean)) || card.querySelector("table button:enabled");
      card.querySelector(".prompt").hidden = !canClick;
    }
  }

  function say(words) {
    document.getElementById("site-notice")?.remove();
    if (!words) return;
    const notice = Object.assign(document.createElement("p"), { id: "site-notice", className: "notice warning", role: "alert", textContent: words });
    (document.querySelector(".heading") ?? document.getElementById("page")).append(notice);
  }

  function lossInWords(names) {
    const labels = [...new Set(names)].map((name) => (Object.hasOwn(site.index.labels, name) ? site.index.labels[name] : name.slice(0, 30)));
    return labels.length ? `This site does not hold that exact view. Set back to the default: ${labels.join("; ")}.` : "";
  }

  async function show() {
    const { hash } = location;
    const address = site.parse(hash.slice(1));
    const found = site.onPage(address);
    const { view, lost } = found ?? site.onPage({ route: Object.keys(site.index.views)[0], wanted: [] });
    const notice = found || address.route === "/" ? lossInWords([...lostOnTheWay, ...lost]) : "This site does not hold that page.";
    lostOnTheWay = [];
    const content = await site.part(view.content);
    const tables = address.tables.filter((name) => Object.hasOwn(content.tables, name));
    const [frame, ...cards] = await site.whole([content.frame, ...tables.map((name) => content.tables[name])]);
    if (hash !== location.hash) return;
    const isNewPage = shown && shown.view.route !== view.route;
    shown = { view, content, tables };
    ReactDOM.flushSync(() => root.render(element(frame, view, Object.fromEntries(cards.map((card) => [card.props.id, card])))));
    markAbsent(view);
    say(notice);
    if (isNewPage) window.scrollTo(0, 0);
    document.title = content.title;
    history.replaceState(null, "", site.addressOf(view, tables));
    document.documentElement.dataset.drawn = location.href;
  }

  async function download(name) {
    const text = await site.whole(shown.content.downloads[name]);
    fertilityExplorer.save(new Blob(text, { type: "text/csv" }), `${name}.csv`);
  }

  function toggleTable(name) {
    const others = shown.tables.filter((other) => other !== name);
    go({ view: shown.view, lost: [] }, shown.tables.includes(name) ? others : [...others, name]);
  }

  const report = (error) => say(`This cannot be shown. ${error.message}`);

  // Before the dashboard's own scripts, which would ask a server for the numbers.
  document.addEventListener(
    "click",
    (event) => {
      const target = event.target.closest("[data-set], [data-focus], [data-download='csv']");
      if (!target) return;
      if (target.dataset.download) {
        event.stopPropagation();
        target.closest("details").open = false;
        download(target.dataset.block).catch(report);
      } else if (target.id.startsWith("toggle-")) toggleTable(target.id.slice("toggle-".length));
      else if (target.dataset.set) change(JSON.parse(target.dataset.set));
      else document.getElementById(target.dataset.focus).focus();
    },
    true,
  );
  document.addEventListener("change-settings", ({ detail }) => change(detail));
  site.readIndex().then(() => {
    window.addEventListener("hashchange", () => show().catch(report));
    return show();
  }).catch(report);
})();
