"""What a difference in TFR is due to."""

from dataclasses import replace

from components import comparing_controls as controls
from components import plots
from components.census_controls import area_controls
from components.census_words import (
    cautions_of,
    coverage_notes,
    methods_paragraph,
    notices_of,
    report_title,
    scope,
)
from components.charts import Bars, Scale, Series
from components.pages.trends.populations import Side, curves_figure, is_splittable, ladder_table
from components.view import Action, Answer, Block, Column, Control, Option, Rows, Text, View
from data.analysis.comparison import Compared
from data.analysis.marital.differences import from_life_tables
from data.analysis.marital.sentences import would_have_had
from data.analysis.own_children import estimates_for
from data.analysis.trends.results import ALL_PLACES, all_classes, baseline, like_for_like, overlap
from data.library import Library
from data.selection import SETTINGS
from data.selection.resolving import Resolved
from estimators.core.differences import chance_of_gap
from estimators.core.estimate import Estimate
from estimators.core.measures import MEASURES, Measure
from estimators.core.verdict import cannot_tell, compare_pair, judge
from estimators.core.wording import estimate_text, joined
from estimators.own_children.rates import FIRST_AGES
from estimators.own_children.variants import DEFAULT_VARIANT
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
    first, second = _side(library, base, 1, (" (pinned)" if is_pinned else "")), _side(library, chosen, 0)
    sides = [first, second] if first.name != second.name else [second]
    selection, shown = chosen.selection, [side.estimates for side in sides]
    notes = [_pin_in_words(base)] if is_pinned else coverage_notes(chosen) if spans_censuses else []
    answer, *split = split_blocks(sides, selection.measure)
    cautions = cautions_of({side.name: side.estimates for side in sides}, "overall", "tfr")
    in_view, folded = controls.area_choices(chosen) if spans_censuses else ([], area_controls(chosen))
    pin = (
        Action("Unpin", {"pinned": None})
        if selection.pinned
        else Action("Pin to compare", {"pinned": all_classes(asked).selection.as_pin()})
    )
    return View(
        selection=selection,
        title=report_title("Marriage and fertility", chosen, [base.year, chosen.year]),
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
        notices=notices_of(replace(chosen, notices=(*chosen.notices, *base.notices)), shown),
        actions=[pin],
        obeys=["pinned"],
        methods=methods_paragraph(_METHOD, shown),
    )


def _pin_in_words(base: Resolved) -> str:
    changed = base.selection.changed(lambda declared: declared.assumption)
    words = [f"{base.dataset.manifest.title}, {base.description}"]
    return (
        f"Pinned: {'; '.join(words + [SETTINGS[name].describe(value) for name, value in changed.items()])}."
    )


def _base_controls(chosen: Resolved, base: Resolved, is_pinned: bool) -> list[Control]:
    dataset, off = chosen.dataset, ("The pinned selection is used." if is_pinned else "")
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


def split_blocks(sides: list[Side], measure: str) -> list[Block]:
    """The answer, and the split if there can be one."""
    for side in sides:
        if side.tfr.is_missing:
            return [Answer(title=f"There is no TFR for {side.name}.", subtitle=side.tfr.note)]
    if len(sides) == 1:
        return [_alone(sides[0], measure)]
    first, second = sides
    whole = compare_pair({second.name: second.tfr, first.name: first.tfr})
    verdict, shares_people = whole.verdict, overlap(first.estimates.chosen, second.estimates.chosen)
    # People in common make the interval too wide: a difference still holds, but its absence does not.
    if shares_people and not verdict.differs:
        verdict = cannot_tell("the two have people in common")
    parts = {
        PARTS[name]: part
        for name, part in decompose(first.four, second.four).items()
        if part.value or name != "unsplit"
    }
    is_sound = all(map(is_splittable, sides))
    reason = joined(_causes(parts), _other_ages(sides, parts, measure)) if is_sound else _UNSOUND
    later, earlier = (Compared(side.name, side.estimates, "overall") for side in (second, first))
    of_tables = from_life_tables(later, earlier, "tfr") if verdict.differs else ""
    tfr = MEASURES["tfr"]
    title = (
        f"Fertility was {tfr.with_unit(first.tfr.value)} in {first.name}, and "
        f"{tfr.text(second.tfr.value)} in {second.name}."
    )
    judged = verdict.sentence(f"the difference, {estimate_text(whole.gap, '+.2f')},")
    figure = _split(first, second, parts | {_WHOLE: whole.gap}, joined(judged, reason))
    cautions = [] if is_sound else [_UNSOUND]
    if shares_people:
        cautions.append("These two have people in common, so the intervals of their difference are too wide.")
    return [
        Answer(title=title, subtitle=joined(judged, of_tables, reason)),
        replace(figure, cautions=cautions),
        _meanings(),
    ]


def _clear_parts(parts: dict[str, Estimate]) -> list[str]:
    """Those that are more than chance, the largest first."""
    clear = [name for name, part in parts.items() if judge(chance_of_gap(part), among=len(parts)).differs]
    return sorted(clear, key=lambda name: -abs(parts[name].value))


def _causes(parts: dict[str, Estimate]) -> str:
    causes = [f"{name.lower()}, {estimate_text(parts[name], '+.2f')}" for name in _clear_parts(parts)[:2]]
    if not causes:
        return f"Each of its parts could be chance, allowing for there being {len(parts)}."
    return joined(f"The largest clear part is {causes[0]}.", *(f"The next is {one}." for one in causes[1:]))


def _other_ages(sides: list[Side], parts: dict[str, Estimate], measure: str) -> str:
    """The other tabs judge marital fertility from a later age, and may find otherwise."""
    later = compare_pair({side.name: side.estimates.total(DEFAULT_VARIANT, measure) for side in sides[::-1]})
    if later.verdict.differs == (PARTS["marital_fertility"] in _clear_parts(parts)):
        return ""
    subject = f"counted from {FIRST_AGES[measure]}, as on the other tabs, the difference in marital fertility"
    return f"The parts count every age from 15. {later.verdict.sentence(subject)}"


def _alone(side: Side, measure: str) -> Answer:
    step = side.four.totals(measure)["marriage"]
    title = would_have_had(side.tfr, "tfr")
    cost = (
        f"From age {FIRST_AGES[measure]}, marrying late or never cost her {-step.value:.1f}. "
        if step.value < 0 and is_splittable(side)
        else ""
    )
    return Answer(
        title=title,
        subtitle=f"{side.name}. {cost}To split a difference, choose another census or type of place, or pin "
        f"a selection.",
    )


def _split(first: Side, second: Side, parts: dict[str, Estimate], summary: str) -> Block:
    colours = {
        name: plots.tint(plots.BLUE if part.value >= 0 else plots.ORANGE, 0.7) for name, part in parts.items()
    }
    series = Series("Parts", parts, colours=colours | {_WHOLE: plots.INK})
    measure = Measure("Difference in children per woman", "+.2f")
    rows = [(f"TFR, {first.name}", first.tfr), *parts.items(), (f"TFR, {second.name}", second.tfr)]
    return Bars([series], Scale("Part"), measure, height=300, is_sideways=True, is_numbered=True).figure(
        id="split",
        title="What the difference is due to",
        subtitle=f"{scope(second.estimates.chosen, ['year', *second.estimates.chosen.groups])}TFR was "
        f"{estimate_text(first.tfr, '.2f')} in {first.name} and {estimate_text(second.tfr, '.2f')} in "
        f"{second.name}. The parts sum to the whole.",
        summary=summary,
        rows=Rows([Column("Part"), Column("Births per woman", ".3f")], rows),
        basis=f"{first.estimates.basis('overall')} and "
        f"{second.estimates.basis('overall').removeprefix('From ')}",
        sources=[first.source, second.source],
        width=8,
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
