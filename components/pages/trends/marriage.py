"""The four populations, and what a difference in TFR is due to."""

from dataclasses import dataclass, replace

from components import plots
from components.pages.trends import common
from components.view import (
    Action,
    Block,
    Cell,
    Column,
    Control,
    Figure,
    Missing,
    Option,
    Prose,
    Provenance,
    Rows,
    Table,
    Text,
    View,
)
from data.analysis.own_children import Estimates, estimates_for
from data.analysis.trends.results import ALL_PLACES, all_classes, baseline
from data.library import Library
from data.selection import SETTINGS
from data.selection.resolving import Resolved
from estimators.own_children.counts import AGE_GROUPS
from estimators.own_children.rates import FIRST_AGES, Total
from estimators.trends.four_populations import (
    PARTS,
    POPULATIONS,
    FourPopulations,
    decompose,
    four_populations,
)

_STYLES = {
    "present": plots.VARIANT_STYLES["D"],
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
_METHOD = (
    "Rates for the five years before the census were computed for all women, and by variant D for the "
    "ever-married, all wives, and wives with a husband present. At each age the rate of all women is that of "
    "the last group times the ratio from each group to the next, times the allowance for unlinked children. "
    "A difference in TFR is split among these factors by averaging each one's effect over every order of "
    "change, so the parts sum to the whole."
)
_HEIGHT = 230


@dataclass(frozen=True)
class _Side:
    name: str
    estimates: Estimates
    four: FourPopulations

    @property
    def source(self) -> Provenance:
        return Provenance.of(self.estimates.chosen.dataset)

    @property
    def tfr(self) -> Total:
        return self.four.fertility["all"].totals["tfr"]


def _side(library: Library, chosen: Resolved, suffix: str = "") -> _Side:
    estimates = estimates_for(library, chosen)
    return _Side(chosen.description + suffix, estimates, four_populations(estimates.population))


def marriage_view(library: Library, asked: Resolved) -> View:
    chosen = all_classes(asked)
    base, is_pinned = baseline(library, chosen)
    first, second = _side(library, base, " (pinned)" * is_pinned), _side(library, chosen)
    selection, shown = chosen.selection, [first.estimates, second.estimates]
    notes: list[Prose] = [_pin_in_words(base)] if is_pinned else []
    if base.dataset.name == chosen.dataset.name and base.year != chosen.year and not is_pinned:
        notes += common.coverage_notes(chosen)
    in_view, folded = common.area_choices(chosen)
    controls = common.census_controls(library, chosen, social_class=common.NO_CLASS)
    pin = (
        Action("Unpin", {"pinned": None})
        if selection.pinned
        else Action("Pin to compare", {"pinned": selection.as_pin()})
    )
    return View(
        selection=selection,
        blocks=[
            _split(first, second, notes),
            _meanings(),
            _curves(second),
            _ladder(first, second, FIRST_AGES[selection.measure]),
        ],
        controls=[*controls, *_base_controls(chosen, base, is_pinned), Control("measure", "radio"), *in_view],
        more_controls=folded,
        notices=common.notices_of(replace(chosen, notices=(*chosen.notices, *base.notices)), shown),
        actions=[pin],
        methods=common.methods_paragraph(_METHOD, shown),
    )


def _pin_in_words(base: Resolved) -> str:
    changed = base.selection.changed(lambda declared: declared.assumption)
    words = [f"{base.dataset.manifest.title}, {base.description}"]
    return (
        f"Pinned: {'; '.join(words + [SETTINGS[name].describe(value) for name, value in changed.items()])}."
    )


def _base_controls(chosen: Resolved, base: Resolved, is_pinned: bool) -> list[Control]:
    dataset, off = chosen.dataset, "The pinned selection is used." * is_pinned
    places = [
        Option(ALL_PLACES, "All places"),
        *(Option(label, label) for label in dataset.labels("place_type")),
    ]
    return [
        Control(
            "base_year",
            options=[Option(year, str(year)) for year in dataset.years],
            value=base.year,
            disabled_because=off,
        ),
        Control(
            "base_place_type",
            options=places,
            value=base.selection.place_type or ALL_PLACES,
            disabled_because=off,
        ),
    ]


def _split(first: _Side, second: _Side, notes: list[Prose]) -> Block:
    for side in (first, second):
        if side.tfr.value != side.tfr.value:
            return Text(id="split", title=f"No TFR for {side.name}", notes=[side.tfr.note], width=8)
    difference = decompose(first.four, second.four)
    if first.name == second.name:
        advice = (
            "Choose another census or type of place to compare with, or pin a selection from any dataset."
        )
        return Text(id="split", title="Nothing to compare yet", notes=[advice], width=8)

    whole = difference.second - difference.first
    parts = {PARTS[name]: part for name, part in difference.parts.items() if part or name != "unsplit"}
    bars = parts | {"Whole difference": whole}
    places, sizes = list(range(len(bars))), list(bars.values())
    colours = [*(plots.BLUE if part >= 0 else plots.ORANGE for part in parts.values()), plots.INK]
    low, high = min(0, *sizes), max(0, *sizes)
    pad = 0.35 * (high - low) or 1
    labels = [
        plots.note_at(max(size, 0), place, _signed(size), plots.INK, xanchor="left", xshift=2)
        for place, size in zip(places, sizes, strict=True)
    ]
    main = max(parts, key=lambda name: abs(parts[name]))
    rows = [
        (f"TFR, {first.name}", difference.first),
        *bars.items(),
        (f"TFR, {second.name}", difference.second),
    ]
    return Figure(
        id="split",
        title=f"Why women in {second.name} had {abs(whole):.2f} {'more' if whole >= 0 else 'fewer'} children "
        f"than in {first.name}",
        subtitle=f"TFR was {common.in_words(first.tfr)} in {first.name} and {common.in_words(second.tfr)} in "
        f"{second.name}, with 95% intervals. The parts sum to the whole.",
        plot=plots.plot(
            [
                plots.bars(
                    sizes,
                    places,
                    "Parts",
                    colours,
                    orientation="h",
                    hover=[f"{n}: {_signed(s)}" for n, s in bars.items()],
                )
            ],
            plots.axis(
                "Difference in births per woman",
                range=[1.03 * low, high + pad],
                showgrid=True,
            ),
            plots.axis(
                tickvals=places,
                ticktext=list(bars),
                range=[len(places) - 0.5, -0.5],
                showgrid=False,
                zeroline=False,
                ticklabelstandoff=4,
            ),
            annotations=labels,
        ),
        summary=f"The difference is {_signed(whole)} births. Its largest part is {main.lower()}, at "
        f"{_signed(parts[main])}.",
        rows=Rows([Column("Part"), Column("Births per woman", ".3f")], rows),
        notes=notes,
        sources=[first.source, second.source],
        width=8,
        height=215,
    )


def _signed(births: float) -> str:
    return f"{births:+z.2f}".replace("-", "−")


def _meanings() -> Text:
    notes = [
        "Fertility within marriage: the rates of wives whose husband is at home.",
        "Absent husbands, and widowhood (with divorce): how many women are in that state, and how many fewer "
        "children they have.",
        "Marriage: how many women of each age have married, with any children linked to those who have not.",
        "Children with no mother found: orphans, children living apart and failed links. They are kept apart "
        "so that a better census does not pass for a change in marriage.",
    ]
    return Text(id="parts", title="What the parts mean", notes=notes, width=4)


def _curves(side: _Side) -> Block:
    title = "Four populations, four birth rates"
    if obstacle := side.four.fertility["all"].obstacle:
        return Text(id="populations", title=title, notes=[obstacle])
    ages, groups = list(range(22, 50, 5)), [group.replace("-", "–") for group in AGE_GROUPS[1:]]
    rates = {name: result.five_year for name, result in side.four.fertility.items()}
    traces, labels = [], []
    for name, found in rates.items():
        y = found.value[1:]
        hover = [
            f"{POPULATIONS[name]}, age {group}\n{rate:.0f} per 1,000"
            for group, rate in zip(groups, y, strict=True)
        ]
        traces.append(plots.line(ages, y, POPULATIONS[name], _STYLES[name], hover=hover))
        labels.append(
            plots.label_at_end(ages, y, _SHORT.get(name, POPULATIONS[name]), _STYLES[name].colour, end=0)
        )
    y_range = plots.from_zero(*(found.value[1:] for found in rates.values()))
    rows: list[list[Cell]] = [
        [group, *(Total(r.value[at], r.lower[at], r.upper[at], r.notes[at]) for r in rates.values())]
        for at, group in enumerate(AGE_GROUPS)
    ]
    at_25 = "; ".join(
        f"{POPULATIONS[name]} {r.value[2]:.0f}" for name, r in rates.items() if r.value[2] == r.value[2]
    )
    return Figure(
        id="populations",
        title=title,
        subtitle=f"{side.name}. The five years before the census.",
        plot=plots.plot(
            traces,
            plots.axis(
                "Mother's age", tickvals=ages, ticktext=groups, range=[21.8, 49], tickfont={"size": 10}
            ),
            plots.axis("Births per 1,000 a year", range=y_range, side="right"),
            plots.direct_labels(labels, y_range, _HEIGHT - 55, side="left"),
            margin={"l": 110},
        ),
        summary=f"Births per 1,000 at ages 25–29: {at_25}.",
        rows=Rows([Column("Age"), *(Column(POPULATIONS[name], ".1f") for name in rates)], rows),
        sources=[side.source],
        height=_HEIGHT,
    )


def _ladder(first: _Side, second: _Side, first_age: int) -> Table:
    sides = [first, second] if first.name != second.name else [second]
    totals = [side.four.totals(first_age) for side in sides]
    gap = Missing("Some age group has none of these women.")
    rows: list[list[Cell]] = [
        [
            POPULATIONS.get(name) or f"\N{EM SPACE}{_STEPS[name]}",
            *(t[name] if t[name] == t[name] else gap for t in totals),
        ]
        for name in _LADDER
    ]
    return Table(
        id="ladder",
        title=f"From wives to all women: births at ages {first_age}–49",
        rows=Rows([Column("Population"), *(Column(side.name, "z.2f") for side in sides)], rows),
        sources=[side.source for side in sides],
    )
