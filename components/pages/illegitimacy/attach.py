"""Attaching the table on screen to a dataset."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html, no_update
from flask import request

from components.census_controls import dataset_control
from components.pages.data.origin import refusal
from components.shell.controls import render_controls
from components.typed_tables import problem_of
from components.view import Custom, Link, Text
from data.analysis.illegitimacy.attach import attach_births
from data.library import Library
from data.readers.births.form import FORM
from data.selection import Selection
from data.selection.resolving import Resolved
from data.tables.small import parse_table
from estimators.errors import InputError

_TITLE = "Let a census supply the women"
_HOW = (
    "Attach this table to a dataset. It needs a year on each row, and the dataset's own names for its areas."
)
_READ_ONLY = "This server is read-only. On your own computer, attach births here or with attach-births."


def attach_block(library: Library, chosen: Resolved) -> Custom | Text:
    if library.read_only or not chosen.selection.births_table:
        reason = _READ_ONLY if library.read_only else "Enter a table of your own first."
        return Text(id="attach", title=_TITLE, notes=[_HOW, reason], width=6)
    name = chosen.dataset.name
    is_bundled = any(entry.name == name and entry.is_bundled for entry in library.catalogue())
    box = dcc.Input(f"{name}-births" if is_bundled else name, id="attach-name")
    buttons = [
        html.Button(f"Attach to {name}", id="attach-button"),
        html.Button("Attach, replacing what has that name", id="attach-replace"),
    ]
    datasets = replace(dataset_control(library), label="Dataset to attach it to")
    content = [
        render_controls([datasets], chosen.selection),
        html.Label(["Save under the name", box]),
        html.Div(buttons, className="grid-tools"),
        html.Div(id="attach-result", role="status"),
        dcc.Store(id="attach-input", data={"dataset": name, "table": chosen.selection.births_table}),
    ]
    return Custom(id="attach", title=_TITLE, subtitle=_HOW, content=html.Div(content), width=6)


def install(app: Dash, library: Library) -> None:
    @app.callback(
        Output("attach-result", "children"),
        Input("attach-button", "n_clicks"),
        Input("attach-replace", "n_clicks"),
        State("attach-input", "data"),
        State("attach-name", "value"),
        prevent_initial_call=True,
    )
    def attach(plain: int | None, replacing: int | None, given: dict[str, str], name: str | None) -> Any:
        if not plain and not replacing:
            return no_update
        try:
            if reason := refusal(request):
                raise InputError(reason)
            table = parse_table(given["table"], "Your table", FORM.known)
            attached = attach_births(
                library, given["dataset"], table, (name or "").strip(), ctx.triggered_id == "attach-replace"
            )
        except InputError as error:
            return html.P(problem_of(error), className="notice warning")
        link = Link("See its rates", "/illegitimacy", Selection(dataset=attached.dataset))
        words = " ".join([attached.summary, *attached.notes, ""])
        return html.P([words, html.A(link.label, href=link.href)], className="notice info")
