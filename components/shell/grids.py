"""A table that the user types, pastes or uploads. Its content is a setting, so a link carries it."""

import base64
import csv
import io
from collections.abc import Callable, Mapping
from typing import Any

import dash_ag_grid
from dash import ALL, MATCH, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from markupsafe import Markup

from components.shell.html_component import Html
from components.shell.markup import macros
from components.typed_tables import problem_of
from components.view import Action, Grid
from data.selection import SETTINGS
from data.tables.editing import MOST_COLUMNS, matching, table_as_csv, with_choice
from data.tables.forms import ARROW, Form
from data.tables.small import Upload, read_table
from estimators.errors import InputError

LARGEST_UPLOAD = 5_000_000  # Room for the longest HMD file; reading more would hold up other users.
_SPARE_ROWS = 3


def grid_parts(grid: Grid, is_own: bool) -> list[Component]:
    try:
        header, *rows = list(csv.reader(io.StringIO(grid.text, newline=""))) or [[]]
    except csv.Error:
        header, rows = ["text"], [[line] for line in grid.text.splitlines()]
    columns = [
        {"field": f"c{index}", "headerName": title, "minWidth": _width(title, rows, index)}
        for index, title in enumerate(header[:MOST_COLUMNS])
    ]
    # Numbered as in a spreadsheet, under its header row, to match the rows that messages name.
    numbers = {"field": "row", "headerName": "Row", "editable": False, "minWidth": 66, "maxWidth": 66}
    records = [
        {"row": str(number)} | {f"c{index}": cell for index, cell in enumerate(row[:MOST_COLUMNS])}
        for number, row in enumerate([*rows, *[[]] * _SPARE_ROWS], start=2)
    ]
    table = dash_ag_grid.AgGrid(
        id={"grid": grid.setting},
        columnDefs=[numbers, *columns],
        rowData=records,
        getRowId="params.data.row",
        defaultColDef={"editable": True, "cellDataType": False, "sortable": False, "flex": 1}
        | {"suppressMovable": True, "wrapHeaderText": True, "autoHeaderHeight": True},
        dashGridOptions={
            "rowHeight": 30,
            "stopEditingWhenCellsLoseFocus": True,
            "enterNavigatesVerticallyAfterEdit": True,
        },
        style={"height": f"{min(60 + 30 * len(records), 340)}px"},
    )
    problems = [
        Markup('<p class="notice warning" role="alert">{}</p>').format(text) for text in grid.problems
    ]
    restore = (
        macros("blocks.html").button(
            Action("Back to the example", {grid.setting: None, "table_source": None}), ""
        )
        if is_own
        else ""
    )
    paste_id = {"paste": grid.setting}
    paste = [
        html.Summary("Paste from a spreadsheet"),
        html.Label(["Rows, with their headings", dcc.Textarea(id=paste_id, rows=5)]),
        html.Button("Use this table", id={"use-paste": grid.setting}),
    ]
    upload = Markup(
        '<label class="upload">Upload a file'
        '<input type="file" class="visually-hidden" data-upload="{}" data-largest="{}"></label>'
    ).format(grid.setting, LARGEST_UPLOAD)
    return [
        Html(*problems),
        html.Div(table, **{"data-grid": grid.setting}),  # type: ignore[arg-type]
        Html(_column_step(grid, grid.form) if grid.form and is_own else ""),
        html.Div([Html(upload), Html(restore), html.Details(paste)], className="grid-tools"),
        html.P(id={"grid-message": grid.setting}, className="notice warning", role="alert"),
        dcc.Store(id={"upload": grid.setting}),
        dcc.Store(id={"grid-text": grid.setting}),
        dcc.Store(id={"pasted": grid.setting}),
        dcc.Store(id={"choice": grid.setting}),
        dcc.Store(id={"shown": grid.setting}, data=grid.text if is_own else ""),
    ]


def _column_step(grid: Grid, form: Form) -> Markup:
    """What --map does. It is open while the columns that are known are not enough."""
    if not (found := matching(grid.text, form)):
        return Markup()
    choices = []
    for field in form.fields:
        was = found.columns.get(field.name, "")
        options = (
            Markup('<option value="{}"{}>{}</option>').format(
                heading, (" selected" if heading == was else ""), heading.partition(ARROW)[0]
            )
            for heading in found.headings[:MOST_COLUMNS]
        )
        choices.append(
            Markup(
                '<label>{}<select id="column-{field}" data-column-of="{}" data-field="{field}" data-was="{}">'
                '<option value="">No column</option>{}</select></label>'
            ).format(field.help, grid.setting, was, Markup().join(options), field=field.name)
        )
    return Markup(
        '<details class="grid-columns"{}><summary>Say which column is which</summary><div>{}</div></details>'
    ).format("" if found.is_enough else " open", Markup().join(choices))


def _width(title: str, rows: list[list[str]], index: int) -> int:
    """Pixels enough for the heading's longest word and the first rows' cells, within reason."""
    texts = [*title.split(), *(row[index] for row in rows[:50] if index < len(row))]
    return 36 + 8 * min(max([6, *map(len, texts)]), 24)


def _any_table(upload: Upload) -> str:
    return table_as_csv(read_table(upload))


def install_grids(app: Dash, readers: Mapping[str, Callable[[Upload], str]]) -> None:
    @app.callback(
        Output({"grid-text": MATCH}, "data"),
        Output({"grid-message": MATCH}, "children"),
        Output({"upload": MATCH}, "data"),
        Input({"upload": MATCH}, "data"),
        Input({"use-paste": MATCH}, "n_clicks"),
        Input({"choice": MATCH}, "data"),
        Input({"pasted": MATCH}, "data"),
        State({"paste": MATCH}, "value"),
        State({"shown": MATCH}, "data"),
        prevent_initial_call=True,
    )
    def read(
        file: dict[str, str] | None,
        clicks: int | None,
        choice: dict[str, str] | None,
        pasted_in_grid: str | None,
        pasted_in_box: str | None,
        shown: str,
    ) -> tuple[Any, ...]:
        trigger: Any = ctx.triggered_id or {}
        if choice and "choice" in trigger:
            text = with_choice(shown, choice["field"], choice["column"], choice["was"])
            return {"text": text, "isEdit": True}, "", None
        if file and "upload" in trigger and file["content"] is None:
            return (
                no_update,
                f"{file['name']} is over {LARGEST_UPLOAD // 10**6} MB. Use the command line.",
                None,
            )
        if file and "upload" in trigger:
            upload = Upload(file["name"], base64.b64decode(file["content"].partition(",")[2]))
        elif clicks and "use-paste" in trigger:
            upload = Upload("the pasted table", (pasted_in_box or "").encode())
        elif pasted_in_grid and "pasted" in trigger:
            upload = Upload("the pasted table", pasted_in_grid.encode())
        else:
            return no_update, no_update, no_update
        (name,) = trigger.values()
        try:
            return {"text": SETTINGS[name].read(readers.get(name, _any_table)(upload))}, "", None
        except InputError as error:
            return no_update, problem_of(error), None

    app.clientside_callback(ClientsideFunction("grids", "tableRead"), Input({"grid-text": ALL}, "data"))
    app.clientside_callback(
        ClientsideFunction("grids", "gridEdited"), Input({"grid": ALL}, "cellValueChanged")
    )
