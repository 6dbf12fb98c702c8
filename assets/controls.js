// The browser's half of FormControls: see components/shell/controls.py for what each control holds.
(() => {
  const h = (...parts) => React.createElement(...parts);

  function Dropdown({ control, value, commit }) {
    const { options } = control;
    const chosen = options.findIndex(([option]) => option === value);
    const onChange = ({ target }) => commit(options[target.value][0]);
    return h(
      "select",
      { "aria-label": control.label, value: chosen, onChange },
      chosen < 0 && h("option", { value: -1, disabled: true }, value),
      options.map(([, label, reason], index) =>
        h("option", { key: index, value: index, disabled: !!reason }, reason ? `${label} (${reason})` : label),
      ),
    );
  }

  const tickBox = (key, label, input) => h("label", { key }, h("input", input), h("span", null, label));

  function Choices({ control, value, commit }) {
    const type = control.widget;
    const boxes = control.options.map(([option, label, reason]) => {
      const checked = type === "radio" ? option === value : value.includes(option);
      const toggled = () => (checked ? value.filter((other) => other !== option) : [...value, option]);
      const onChange = () => commit(type === "radio" ? option : toggled());
      return tickBox(option, label, { type, name: control.name, checked, disabled: !!reason, onChange });
    });
    return h("div", { className: "choices" }, boxes);
  }

  function Several({ control, value, commit }) {
    const labels = new Map(control.options);
    const picked = value.map((option) => {
      const label = labels.get(option) ?? option;
      const onClick = () => commit(value.filter((other) => other !== option));
      return h("button", { key: option, type: "button", "aria-label": `Remove ${label}`, onClick }, `${label} ×`);
    });
    const options = control.options.filter(([option]) => !value.includes(option));
    const add = (option) => commit([...value, option]);
    return h(
      "div",
      { className: "several" },
      picked,
      options.length > 0 && h(Dropdown, { control: { ...control, options }, value: "Add…", commit: add }),
    );
  }

  function Switch({ control, value, commit }) {
    return tickBox(0, control.label, { type: "checkbox", checked: value, onChange: () => commit(!value) });
  }

  function NumberBox({ control, value, preview, commit }) {
    const [min, max, step] = control.range;
    const box = React.useRef(null);
    // React's onChange fires on every keystroke and every pixel of a drag; the page waits for the end.
    React.useEffect(() => {
      const element = box.current;
      const done = ({ target }) => commit(target.value === "" ? null : Number(target.value));
      element.addEventListener("change", done);
      return () => element.removeEventListener("change", done);
    });
    const common = { min, max, value: value ?? "", onChange: ({ target }) => preview(target.value) };
    return h(
      "div",
      { ref: box, className: "numbers" },
      control.widget === "slider" && h("input", { type: "range", step, "aria-label": control.label, ...common }),
      h("input", { type: "number", step: step === 1 && control.widget === "slider" ? 1 : "any", "aria-label": control.label, ...common }),
    );
  }

  function TextBox({ control, value, preview, commit }) {
    return h("input", {
      type: "text",
      "aria-label": control.label,
      maxLength: 300,
      value,
      onChange: ({ target }) => preview(target.value),
      onBlur: () => value !== control.value && commit(value.trim()),
      onKeyDown: ({ key, target }) => key === "Enter" && target.blur(),
    });
  }

  const WIDGETS = {
    dropdown: Dropdown,
    radio: Choices,
    checkbox: Choices,
    several: Several,
    switch: Switch,
    slider: NumberBox,
    number: NumberBox,
    text: TextBox,
  };

  function Control({ control, query }) {
    // The user's choice shows at once, until the server answers with a page.
    const [value, preview] = React.useState(control.value);
    React.useEffect(() => preview(control.value), [query, JSON.stringify(control.value)]);
    const commit = (chosen) => {
      preview(chosen);
      const changes = Object.fromEntries(control.resets.map((name) => [name, null]));
      const whole = control.key ? control.others.concat(chosen ? `${control.key}=${chosen}` : []) : chosen;
      window.dash_clientside.explorer.change({ ...changes, [control.name]: whole === control.initial ? null : whole });
    };
    return h(
      "fieldset",
      { id: `control-${control.id}`, className: `control is-${control.widget}`, disabled: control.disabled, title: control.help },
      control.widget !== "switch" && h("legend", null, control.label),
      h(WIDGETS[control.widget], { control, value, preview, commit }),
      control.hint && h("p", { className: "hint" }, control.hint),
    );
  }

  (window.fertility_explorer_html ??= {}).FormControls = ({ controls, query }) =>
    h("div", { className: "controls" }, controls.map((control) => h(Control, { key: control.id, control, query })));
})();
