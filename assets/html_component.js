// The browser's halves of Html and Card in components/shell/html_component.py. The server has escaped the markup.
(() => {
  const h = (...parts) => React.createElement(...parts);

  function showCurrentRow(scroller) {
    const row = scroller.querySelector("tbody tr:has([aria-current])");
    if (row && row.offsetTop + row.offsetHeight > scroller.clientHeight) {
      scroller.scrollTop = row.offsetTop - scroller.clientHeight / 2;
    }
  }

  function Html({ markup, tag = "div", className }) {
    const element = React.useRef(null);
    React.useLayoutEffect(() => {
      // Replacing the markup drops the keyboard's place, so give it back to the same control.
      const controls = () => [...element.current.querySelectorAll("a, button, summary")];
      const place = controls().indexOf(document.activeElement);
      const id = document.activeElement?.id;
      element.current.innerHTML = markup;
      if (place >= 0) {
        const same = (id && document.getElementById(id)) || controls()[place];
        (same && !same.disabled ? same : document.getElementById("main"))?.focus({ preventScroll: true });
      }
      // Later, when measuring will not make the browser lay out a page that is half drawn.
      for (const scroller of element.current.querySelectorAll(".scroller")) requestAnimationFrame(() => showCurrentRow(scroller));
    }, [markup]);
    return h(tag, { ref: element, className: className || undefined });
  }

  function Plot({ plot }) {
    const element = React.useRef(null);
    React.useLayoutEffect(() => void fertilityExplorer.draw(element.current, plot), [plot]);
    React.useLayoutEffect(() => {
      const drawn = element.current;
      return () => fertilityExplorer.erase(drawn);
    }, []);
    return h("div", { ref: element, className: "graph", style: { height: plot.layout.height, "--height": `${plot.layout.height}px` } });
  }

  const Card = ({ id, className, top, controls, plot, foot }) =>
    h(
      "section",
      { id, className },
      h(Html, { markup: top, className: "before" }),
      controls.length > 0 && h(window.fertility_explorer_html.FormControls, { controls }),
      plot && h(Plot, { key: id, plot }),
      h(Html, { markup: foot, className: "after" }),
    );

  Object.assign((window.fertility_explorer_html ??= {}), { Html, Card });
})();
