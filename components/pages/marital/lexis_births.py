"""The Lexis diagram of a rate's numerator."""

import math

import numpy as np

from components import plots
from components.pages.marital.lexis import (
    HEIGHT,
    age_axis,
    amount,
    counted_box,
    people_shown,
    polygons,
    texts,
    whose,
)
from components.view import Cell, Column, Figure, Provenance, Rows
from data.analysis.comparison import Compared
from data.analysis.withholding import FEW_PEOPLE
from estimators.own_children.counts import FERTILE_AGES
from estimators.own_children.results import Working

_COLUMNS = (
    Column("Child's age"),
    Column("Mother's age"),
    Column("Children", ",.0f"),
    Column("Weight", ".3f"),
    Column("Births", ",.1f"),
)


def births_figure(series: Compared, working: Working, age: int) -> Figure:
    row, colour = age - FERTILE_AGES[0], plots.VARIANT_STYLES[series.variant].colour
    children, weights = people_shown(series, working, age)[0], working.child_weights[row]
    births = np.where(np.isnan(children), np.nan, working.births[row])
    counted, other_halves, centres, other_centres, hover = [], [], [], [], []
    rows: list[list[Cell]] = []
    for child_age in range(5):
        start, end = -child_age - 1, -child_age
        for extra in (0, 1):
            # The younger mothers' cell reaches into the age below, and the older mothers' into that above.
            edge, outward = age + extra, 2 * extra - 1
            corner = (start, edge) if extra else (end, edge)
            far_corner = (end if extra else start, edge + outward)
            counted.append([(start, age), (end, age + 1), corner])
            other_halves.append([(start, edge), (end, edge), far_corner])
            centres.append((start + (0.36 if extra else 0.64), edge - outward * 0.2))
            other_centres.append((start + (0.68 if extra else 0.32), edge + outward * 0.18))
            cell = (
                float(children[child_age, extra]),
                float(weights[child_age, extra]),
                float(births[child_age, extra]),
            )
            rows.append([str(child_age), str(age + child_age + extra), *cell])
            hover.append(
                f"{amount(cell[0])} children aged {child_age}, with mothers aged {age + child_age + extra}\n"
                + (f"× {cell[1]:.3f} = " if cell[0] else "")
                + f"{amount(cell[2])} births at age {age}"
            )

    column_weights = working.weights_by_child_age[row]
    ticks = [
        str(a) if math.isnan(weight) else f"{a}<br><b>× {weight:.3f}</b>"
        for a, weight in enumerate(column_weights.tolist())
    ]
    parts = " + ".join(amount(part) for part in births.sum(axis=1)[::-1].tolist())
    total = amount(float(births.sum()))
    raised = "for the children who died" + (" or are unlinked" if series.result.variant.all_children else "")
    raised = (
        f", raised {raised}" if series.estimates.mortality.is_adjusted else ", with no allowance for deaths"
    )
    return Figure(
        id="lexis-births",
        title=f"Step 1: births at age {age}",
        subtitle=f"{whose(series)}. A Lexis diagram of the children, by their age and their mother's.",
        plot=plots.plot(
            [
                polygons(other_halves, "#eef1f4"),
                polygons(counted, plots.tint(colour, 0.25)),
                texts(
                    centres, [f"<b>{amount(count)}</b>" for count in children.ravel().tolist()], hover=hover
                ),
                texts(other_centres, [f"age {cells[1]}" for cells in rows], plots.MUTED),
            ],
            plots.axis(
                "Child's age at the census, and weight",
                range=[-5.03, 0.03],
                zeroline=False,
                tickvals=[-child_age - 0.5 for child_age in range(5)],
                ticktext=ticks,
            ),
            age_axis("Age at the birth", range(age - 1, age + 2)),
            shapes=[counted_box(age)],
            margin={"l": 50, "b": 66},
        ),
        summary=f"The ages of children under five and of their mothers imply {total} births at age {age}.",
        rows=Rows(_COLUMNS, [*rows, ["Sum", None, float(children.sum()), None, float(births.sum())]]),
        notes=[
            f"Half of each cell was born at age {age}, so the weight is ½{raised}. "
            f"Births: {parts} = {total}.",
            *([FEW_PEOPLE] if np.isnan(children).any() else []),
        ],
        people=children.ravel().tolist(),
        sources=[Provenance.of(series.estimates.chosen.dataset)],
        height=HEIGHT,
    )
