"""Two parishes on sliders, starting from Goose's note 11."""

from components import plots
from components.charts import Bars, Scale, Series
from components.pages.illegitimacy.explanation import explanation
from components.pages.illegitimacy.tables import place_rows
from components.view import Action, Answer, Block, Control, Provenance
from data.analysis.illegitimacy.places import PlaceComparison, two_parishes
from data.published.papers import PAPERS
from data.selection import SETTINGS, Selection
from estimators.core.measures import MEASURES, Measure
from estimators.illegitimacy.measures import BirthCounts

_SOURCE = Provenance("Imaginary parishes, after Goose (2008), note 11", citation=PAPERS["goose"].text)
_PARISHES = {1: "one", 2: "two"}
_FIELDS = ("legitimate", "illegitimate", "wives", "unmarried")
_HEIGHT = 360
RESET = Action("Reset", {f"{field}_{n}": None for n in _PARISHES for field in _FIELDS})


def sandbox_controls() -> list[Control]:
    return [
        Control(f"{field}_{n}", label=f"Parish {name}: {SETTINGS[f'{field}_{n}'].label.lower()}")
        for n, name in _PARISHES.items()
        for field in _FIELDS
    ]


def _pair(comparison: PlaceComparison, name: str, title: str, subtitle: str, measure: Measure) -> Block:
    points = {place.name: getattr(place.measures, name) for place in comparison.places}
    series = Series(title, points, shows_interval=False, colours={comparison.places[0].name: plots.GREY})
    return Bars([series], Scale(""), measure, height=_HEIGHT, is_numbered=True).figure(
        id=name.replace("_", "-"),
        title=title,
        subtitle=subtitle,
        rows=place_rows(comparison.places, "Parish"),
        sources=[_SOURCE],
        width=4,
    )


def sandbox_blocks(selection: Selection) -> list[Block]:
    counts = (BirthCounts(*(getattr(selection, f"{field}_{n}") for field in _FIELDS)) for n in _PARISHES)
    comparison = two_parishes(*counts)
    one, two = (place.measures for place in comparison.places)
    ratios = " and ".join("none" if m.ratio.is_missing else f"{m.ratio.value:.1f}%" for m in (one, two))
    answer = Answer(
        title=f"The two parishes have rates of {one.illegitimate_rate.value:.0f} and "
        f"{two.illegitimate_rate.value:.0f} per 1,000, and ratios of {ratios}.",
        subtitle="The rate depends on the unmarried women alone. The ratio also moves with the births "
        "to wives.",
        sources=[_SOURCE],
    )
    return [
        answer,
        _pair(
            comparison,
            "illegitimate_rate",
            "The rate",
            "Illegitimate births a year per 1,000 unmarried women.",
            MEASURES["illegitimate_rate"],
        ),
        _pair(
            comparison,
            "ratio",
            "The ratio",
            "Illegitimate births as a share of all the parish's births.",
            MEASURES["illegitimacy_ratio"],
        ),
        explanation(comparison, comparison.places[1], [_SOURCE], 4, _HEIGHT),
    ]
