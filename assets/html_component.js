// The browser's half of Html in components/shell/html_component.py. The server has already escaped the markup.
Object.assign((window.fertility_explorer_html ??= {}), {
  Html({ markup, tag, className }) {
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
    }, [markup]);
    return React.createElement(tag, { ref: element, className: className || undefined });
  },
});
