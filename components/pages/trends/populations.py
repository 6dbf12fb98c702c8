"""The four populations: their birth rates, and the steps from wives to all women."""

from dataclasses import dataclass

from components import plots
from components.pages.trends import common
from components.view import Block, Cell, Column, Figure, Provenance, Rows, Table, Text
from data.analysis.cautions import FEW_WIVES
from data.analysis.own_children import Estimates
from estimators.own_children.counts import AGE_GROUPS
from estimators.own_children.rates import FIRST_AGES
from estimators.own_children.results import Total
from estimators.trends.four_populations import POPULATIONS, FourPopulations

_STYLES = {
    "present": plots.Style(plots.BLUE),
    "married": plots.Style(plots.GREEN, "dash"),
    "ever_married": plots.Style(plots.ORANGE, "dot"),
    "all": plots.VARIANT_STYLES["overall"],
}
_SHORT = {"present": "Husband present", "ever_married": "Ever married"}
_LADDER = (
    "present",
    "absent_husbands",
    "married",
    "widowhood",
    "ever_married",
    "marriage",
    "unlinked",
    "all",
)
_STEPS = {
    "absent_husbands": "effect of absent husbands",
    "widowhood": "effect of widowhood",
    "marriage": "effect of marrying late or never",
    "unlinked": "children with no mother found",
}
_HEIGHT = 300


@dataclass(frozen=True)
class Side:
    """One of the two selections that are compared."""

    name: str
    estimates: Estimates
    four: FourPopulations

    @property
    def source(self) -> Provenance:
        return Provenance.of(self.estimates.chosen.dataset)

    @property
    def tfr(self) -> Total:
        return self.estimates["overall"].totals["tfr"]


def is_splittable(side: Side) -> bool:
    """With few wives, the share married at single ages is mostly noise."""
    return side.estimates.counted("A") >= FEW_WIVES and not side.four.totals("tmfr20")["present"].flag


def curves_figure(side: Side) -> Block:
    title = "Four populations, four birth rates"
    if side.tfr.value != side.tfr.value:
        return Text(id="populations", title=title, notes=[side.tfr.note])
    ages, groups = list(range(22, 50, 5)), [group.replace("-", "–") for group in AGE_GROUPS[1:]]
    rates = {name: side.four.rates(name) for name in POPULATIONS}
    drawn = {name: [total.value for total in totals[1:]] for name, totals in rates.items()}
    traces, labels = [], []
    for name, y in drawn.items():
        hover = [
            f"{POPULATIONS[name]}, age {group}\n{rate:.0f} per 1,000"
            for group, rate in zip(groups, y, strict=True)
        ]
        traces.append(plots.line(ages, y, POPULATIONS[name], _STYLES[name], hover=hover))
        labels.append(
            plots.label_at_end(ages, y, _SHORT.get(name, POPULATIONS[name]), _STYLES[name].colour, end=0)
        )
    y_range = plots.from_zero(*drawn.values())
    at_25 = common.with_and(
        f"{r[2].value:.0f} for {POPULATIONS[name].lower()}"
        for name, r in rates.items()
        if r[2].value == r[2].value and not r[2].flag
    )
    return Figure(
        id="populations",
        title=title,
        subtitle=f"{common.scope(side.estimates.chosen, ())}The five years before the census.",
        plot=plots.plot(
            traces,
            plots.axis(
                "Mother's age", tickvals=ages, ticktext=groups, range=[21.8, 49], tickfont={"size": 11}
            ),
            plots.axis("Births per 1,000 a year", range=y_range, side="right"),
            plots.direct_labels(labels, y_range, _HEIGHT - 55, side="left"),
            margin={"l": 120},
        ),
        summary=f"At ages 25–29, the births per 1,000 are {at_25 or 'too few to say'}.",
        rows=Rows(
            [Column("Age"), *(Column(POPULATIONS[name], ".1f") for name in rates)],
            [list(row) for row in zip(AGE_GROUPS, *rates.values(), strict=True)],
        ),
        cautions=list(
            dict.fromkeys(total.flag for totals in rates.values() for total in totals[1:] if total.flag)
        ),
        basis=side.estimates.basis("overall"),
        sources=[side.source],
        height=_HEIGHT,
    )


def ladder_table(sides: list[Side], measure: str) -> Table:
    totals = [side.four.totals(measure) for side in sides]
    rows: list[list[Cell]] = [
        [POPULATIONS.get(name) or f"\N{EM SPACE}{_STEPS[name]}", *(own[name] for own in totals)]
        for name in _LADDER
    ]
    return Table(
        id="ladder",
        title=f"From wives to all women: children born at ages {FIRST_AGES[measure]}–49",
        subtitle=f"{sides[-1].estimates.chosen.dataset.manifest.title}. With 95% intervals, for "
        "chance alone.",
        rows=Rows([Column("Population"), *(Column(side.name, "z.2f") for side in sides)], rows),
        notes=[
            "Wives' figures take in the births of women widowed since, so they are a little above "
            "variant D's."
        ],
        sources=[side.source for side in sides],
    )
