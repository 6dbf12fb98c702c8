"""What a difference in TFR is due to."""

from dataclasses import replace

from components import plots
from components.census_controls import area_controls
from components.pages.trends import common, controls
from components.pages.trends.populations import Side, curves_figure, is_splittable, ladder_table
from components.view import Action, Answer, Block, Column, Control, Figure, Option, Rows, Text, View
from data.analysis.marital.sentences import more_or_fewer, with_range
from data.analysis.own_children import estimates_for
from data.analysis.trends.results import ALL_PLACES, all_classes, baseline, like_for_like, overlap
from data.library import Library
from data.selection import SETTINGS
from data.selection.resolving import Resolved
from estimators.own_children.differences import difference, excludes_zero
from estimators.own_children.rates import FIRST_AGES
from estimators.own_children.results import Total
from estimators.trends.four_populations import PARTS, decompose, four_populations

_WHOLE = "Whole difference"
_UNSOUND = "There are too few wives, or some rates are implausible, so the parts should not be quoted."
_METHOD = (
    "Rates for the five years before the census were computed for all women, and by variant D for the "
    "ever-married, all wives, and wives with a husband present, crediting wives with the births of women "
    "widowed since. At each age the rate of all women is that of "
    "the last group times the ratio from each group to the next, times the allowance for unlinked children. "
    "A difference in TFR is split among these factors by averaging each one's effect over every order of "
    "change, so the parts sum to the whole. Their intervals come from 1,000 fresh draws of the counts."
)


def _side(library: Library, chosen: Resolved, seed: int, suffix: str = "") -> Side:
    estimates = estimates_for(library, chosen)
    return Side(chosen.description + suffix, estimates, four_populations(estimates.population, seed))


def marriage_view(library: Library, asked: Resolved) -> View:
    chosen = all_classes(asked)
    base, is_pinned = baseline(library, chosen)
    if spans_censuses := base.year != chosen.year and not is_pinned:
        chosen, base = like_for_like(chosen), like_for_like(base)
    first, second = _side(library, base, 1, " (pinned)" * is_pinned), _side(library, chosen, 0)
    sides = [first, second] if first.name != second.name else [second]
    selection, shown = chosen.selection, [side.estimates for side in sides]
    notes = [_pin_in_words(base)] if is_pinned else common.coverage_notes(chosen) * spans_censuses
    answer, *split = _split_blocks(sides, selection.measure)
    cautions = common.cautions_of({side.name: side.estimates for side in sides}, "overall", "tfr")
    if len(sides) > 1 and overlap(base, chosen):
        cautions.append("These two have people in common, so the intervals of their difference are too wide.")
    in_view, folded = controls.area_choices(chosen) if spans_censuses else ([], area_controls(chosen))
    pin = (
        Action("Unpin", {"pinned": None})
        if selection.pinned
        else Action("Pin to compare", {"pinned": all_classes(asked).selection.as_pin()})
    )
    return View(
        selection=selection,
        title=common.report_title("Marriage and fertility", chosen, [base.year, chosen.year]),
        blocks=[
            replace(answer, cautions=cautions, notes=notes, sources=[side.source for side in sides]),
            *split,
            curves_figure(second),
            ladder_table(sides, selection.measure),
        ],
        controls=[
            *controls.census_controls(library, chosen, controls.for_all_women(chosen)),
            *_base_controls(chosen, base, is_pinned),
            *in_view,
        ],
        more_controls=[Control("measure", "radio"), *folded],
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


def _split_blocks(sides: list[Side], measure: str) -> list[Block]:
    """The answer, and the split if there can be one."""
    for side in sides:
        if side.tfr.value != side.tfr.value:
            return [Answer(title=f"There is no TFR for {side.name}.", subtitle=side.tfr.note)]
    if len(sides) == 1:
        return [_alone(sides[0], measure)]
    first, second = sides
    whole, parts = difference(second.tfr, first.tfr), decompose(first.four, second.four)
    parts = {PARTS[name]: part for name, part in parts.items() if part.value or name != "unsplit"}
    is_sound = all(map(is_splittable, sides))
    reason = _causes(parts) if is_sound else _UNSOUND
    answer = Answer(
        title=f"{second.name}: women had {more_or_fewer(whole, f'in {first.name}')}.",
        subtitle="That could be chance. " * (not excludes_zero(whole)) + reason,
    )
    figure = _split(first, second, parts | {_WHOLE: whole}, reason)
    return [answer, replace(figure, cautions=[] if is_sound else [_UNSOUND]), _meanings()]


def _causes(parts: dict[str, Total]) -> str:
    clear = sorted((name for name in parts if excludes_zero(parts[name])), key=lambda n: -abs(parts[n].value))
    causes = [f"{name.lower()}, {common.in_words(parts[name], '+z.2f')}" for name in clear[:2]]
    if not causes:
        return "No one part is clearly more than chance."
    return f"The largest clear part is {causes[0]}." + "".join(f" The next is {one}." for one in causes[1:])


def _alone(side: Side, measure: str) -> Answer:
    step = side.four.totals(measure)["marriage"]
    title = f"Women in {side.name} had about {with_range(side.tfr, 'children')}."
    cost = f"From age {FIRST_AGES[measure]}, marrying late or never cost them {-step.value:.1f}. " * (
        step.value < 0 and is_splittable(side)
    )
    return Answer(
        title=title,
        subtitle=f"{cost}To split a difference, choose another census or type of place, or pin a selection.",
    )


def _split(first: Side, second: Side, bars: dict[str, Total], reason: str) -> Figure:
    places, totals = list(range(len(bars))), list(bars.values())
    colours = [
        plots.INK if name == _WHOLE else plots.tint(plots.BLUE if t.value >= 0 else plots.ORANGE, 0.7)
        for name, t in bars.items()
    ]
    low, high = min(0, *(t.lower for t in totals)), max(0, *(t.upper for t in totals))
    labels = [
        plots.note_at(
            max(total.upper, 0),
            place,
            f"{total.value:+z.2f}".replace("-", "−"),
            plots.INK,
            xanchor="left",
            xshift=2,
        )
        for place, total in zip(places, totals, strict=True)
    ]
    whiskers = {
        "array": [t.upper - t.value for t in totals],
        "arrayminus": [t.value - t.lower for t in totals],
    }
    rows = [(f"TFR, {first.name}", first.tfr), *bars.items(), (f"TFR, {second.name}", second.tfr)]
    return Figure(
        id="split",
        title="What the difference is due to",
        subtitle=f"{common.scope(second.estimates.chosen, ['year', *second.estimates.chosen.groups])}TFR was "
        f"{common.in_words(first.tfr)} in {first.name} and {common.in_words(second.tfr)} in {second.name}. "
        "The parts sum to the whole. All have 95% intervals.",
        plot=plots.plot(
            [
                plots.bars(
                    [total.value for total in totals],
                    places,
                    "Parts",
                    colours,
                    orientation="h",
                    hover=[f"{name}: {common.in_words(total, '+z.2f')}" for name, total in bars.items()],
                    error_x=whiskers | {"color": plots.MUTED, "thickness": 1.5, "width": 3},
                )
            ],
            plots.axis(
                "Difference in children per woman",
                range=[1.03 * low, high + (0.2 * (high - low) or 1)],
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
        summary=f"The difference is {common.gap_in_words(bars[_WHOLE])}. {reason}",
        rows=Rows([Column("Part"), Column("Births per woman", ".3f")], rows),
        basis=f"{first.estimates.basis('overall')} and "
        f"{second.estimates.basis('overall').removeprefix('From ')}",
        sources=[first.source, second.source],
        width=8,
        height=300,
    )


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
