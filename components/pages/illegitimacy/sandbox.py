"""Two parishes on sliders, starting from Goose's note 11."""

from components import plots
from components.pages.illegitimacy.explanation import explanation
from components.pages.illegitimacy.tables import place_rows
from components.view import Action, Answer, Block, Control, Figure, Provenance
from data.analysis.illegitimacy.places import Comparison, two_parishes
from data.published.papers import PAPERS
from data.selection import SETTINGS, Selection
from estimators.illegitimacy.measures import Counts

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


def _pair(comparison: Comparison, measure: str, title: str, axis: str, unit: str) -> Figure:
    names = [place.name for place in comparison.places]
    values = [getattr(place.measures, measure).value for place in comparison.places]
    texts = ["unknown" if value is None else f"{value:.1f}{unit}" for value in values]
    look = {"text": texts, "textposition": "outside", "textfont": {"size": 16}, "hoverinfo": "skip"}
    return Figure(
        id=measure.replace("_", "-"),
        title=title,
        subtitle=axis,
        plot=plots.plot(
            [plots.bars(names, values, title, [plots.GREY, plots.BLUE], **look)],
            plots.axis(),
            plots.axis(
                "Share of births" if unit else "Births per 1,000 unmarried women",
                range=plots.from_zero(values, headroom=1.2),
                ticksuffix=unit,
            ),
        ),
        summary=f"{title} is {texts[0]} in {names[0].lower()} and {texts[1]} in {names[1].lower()}.",
        rows=place_rows(comparison.places, "Parish"),
        sources=[_SOURCE],
        width=4,
        height=_HEIGHT,
    )


def sandbox_blocks(selection: Selection) -> list[Block]:
    counts = (Counts(*(getattr(selection, f"{field}_{n}") for field in _FIELDS)) for n in _PARISHES)
    comparison = two_parishes(*counts)
    one, two = (place.measures for place in comparison.places)
    ratios = " and ".join("none" if m.ratio.value is None else f"{m.ratio.value:.1f}%" for m in (one, two))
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
            "",
        ),
        _pair(
            comparison,
            "ratio",
            "The ratio",
            "Illegitimate births as a share of all the parish's births.",
            "%",
        ),
        explanation(comparison, comparison.places[1], [_SOURCE], 4, _HEIGHT),
    ]
