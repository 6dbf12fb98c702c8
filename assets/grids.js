// A choice of column under a grid goes to the server, which writes it into the table's headings.
document.addEventListener("change", ({ target }) => {
  const { columnOf: setting, field, was } = target.dataset ?? {};
  if (setting) window.dash_clientside.set_props({ choice: setting }, { data: { field, was, column: target.value } });
});
