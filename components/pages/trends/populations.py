"""The four populations: their birth rates, and the steps from wives to all women."""

from dataclasses import dataclass, replace

from components import plots
from components.census_words import age_scale, scope
from components.charts import Lines, Series
from components.view import CHANCE_INTERVALS, Block, Cell, Column, Provenance, Rows, Table, Text
from data.analysis.cautions import FEW_WIVES
from data.analysis.own_children import Estimates
from estimators.core.estimate import Estimate
from estimators.core.measures import MEASURES
from estimators.own_children.rates import FIRST_AGES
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
    def tfr(self) -> Estimate:
        return self.estimates.total("overall", "tfr")


def is_splittable(side: Side) -> bool:
    """With few wives, the share married at single ages is mostly noise."""
    return side.estimates.counted("A") >= FEW_WIVES and not side.four.totals("tmfr20")["present"].flag


def curves_figure(side: Side) -> Block:
    title, scale = "Four populations, four birth rates", age_scale("Mother's age")
    if side.tfr.is_missing:
        return Text(id="populations", title=title, notes=[side.tfr.note])
    series = [
        Series.of(
            words,
            scale.names,
            side.four.rates(name),
            _STYLES[name],
            shows_interval=False,
            label=_SHORT.get(name),
        )
        for name, words in POPULATIONS.items()
    ]
    chart = Lines(series, scale, MEASURES["age_rate"], names_at="start")
    # Wives under 20 are too few to draw.
    drawn = [replace(one, points=dict(list(one.points.items())[1:])) for one in series]
    return replace(chart, series=drawn).figure(
        id="populations",
        title=title,
        subtitle=f"{scope(side.estimates.chosen, ())}The five years before the census.",
        rows=chart.rows,
        cautions=list(dict.fromkeys(rate.flag for one in drawn for rate in one.known.values() if rate.flag)),
        basis=side.estimates.basis("overall"),
        sources=[side.source],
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
        subtitle=f"{sides[-1].estimates.chosen.dataset.manifest.title}.",
        intervals=CHANCE_INTERVALS,
        rows=Rows([Column("Population"), *(Column(side.name, "z.2f") for side in sides)], rows),
        notes=[
            "Wives' figures take in the births of women widowed since, so they are a little above "
            "variant D's."
        ],
        sources=[side.source for side in sides],
    )
