"""The areas as a table that sorts."""

import math
from dataclasses import replace

from components.pages.areas.shown import Shown
from components.view import CHANCE_INTERVALS, Action, Cell, Rows, Table
from estimators.core.estimate import Estimate


def _sort_key(cell: Cell) -> str | float | None:
    if isinstance(cell, str):
        return cell.casefold()
    value = cell.value if isinstance(cell, Estimate) else cell
    return value if isinstance(value, int | float) and not math.isnan(value) else None


def area_table(shown: Shown, width: int) -> Table:
    rows, figures = shown.rows, shown.figures
    names = [column.title.lower() for column in rows.columns]
    order = shown.selection.sort
    if order.removeprefix("-") not in names:
        # A ranking is a pattern too.
        order = "area" if shown.is_flat else f"-{shown.kind}"
    by, is_falling = names.index(order.removeprefix("-")), order.startswith("-")
    keys = {at: key for at, row in enumerate(rows.cells) if (key := _sort_key(row[by])) is not None}
    positions = sorted(keys, key=keys.__getitem__, reverse=is_falling)
    positions += [at for at in range(len(rows.cells)) if at not in keys]
    columns = [
        replace(
            column,
            changes={"sort": f"-{name}" if (not is_falling if at == by else at > 0) else name},
            order=("descending" if is_falling else "ascending") if at == by else "",
        )
        for at, (name, column) in enumerate(zip(names, rows.columns, strict=True))
    ]
    cells = [
        [
            Action(figures.areas[at], shown.click(at), shown.colours[at], at == shown.picked),
            *rows.cells[at][1:],
        ]
        for at in positions
    ]
    detail = " Wives are aged 15–49." if figures.chosen.dataset.has_people else ""
    return Table(
        id="area-table",
        title=f"Every area: {shown.place}",
        subtitle=f"{figures.measure.axis}.{detail}",
        intervals=CHANCE_INTERVALS,
        prompt="Click a heading to sort, or a name to pick it.",
        rows=Rows(columns, cells),
        sources=shown.sources,
        width=width,
    )
