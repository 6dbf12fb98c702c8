"""When they married, and whether they stopped or spaced."""

from components import plots
from components.charts import Scale, Scatter, Series
from components.pages.families import shared
from components.pages.marital.married import married_figure
from components.view import Action, Answer, Block, Column, PlotNote, Rows, Table, Text
from data.analysis.families.group import FamilyGroup
from data.analysis.families.measures import FAMILY_MEASURES, OF_MARRIAGE, OF_SPACING
from data.analysis.families.results import EVERYONE, Families
from estimators.core.measures import Measure
from estimators.core.wording import counted, joined, shortened
from estimators.families.spacing import NATURAL_GAP, NATURAL_GOING_ON

_SHOWN = (*OF_MARRIAGE, *OF_SPACING)
_GOING_ON, _GAP = (FAMILY_MEASURES[name] for name in OF_SPACING)
_MOST_NAMED = 4
_SIDES = ({"xanchor": "right", "xshift": -5}, {"xanchor": "left", "xshift": 5})
_LIMITS = (
    "Stopping: fewer wives have another birth, though those who do wait no longer. Spacing: they wait "
    "longer, which also leaves fewer with a birth in five years, and so can hide stopping. Longer "
    "breastfeeding or an absent husband lengthens gaps too, so spacing need not be deliberate.",
    "The gaps are those after children now aged 5–12, so they describe the twelve years before the census.",
)


def _cross(group: FamilyGroup, colour: str) -> plots.Spec:
    going_on, gap = group.spacing.going_on, group.spacing.gap
    x = [gap.lower, gap.upper, float("nan"), gap.value, gap.value]
    y = [going_on.value, going_on.value, float("nan"), going_on.lower, going_on.upper]
    return plots.line(
        x, y, "", plots.Style(plots.tint(colour, 0.45)), 1.5, hoverinfo="skip", showlegend=False
    )


def _layout(drawn: dict[str, FamilyGroup], styles: dict[str, plots.Style]) -> plots.Spec:
    """The box of natural fertility, the two ways out of it, and the groups' names on the outward side."""
    (left, right), (bottom, top) = NATURAL_GAP, NATURAL_GOING_ON
    box = {"type": "rect", "x0": left, "x1": right, "y0": bottom, "y1": top, "layer": "below"}
    foot = {"yref": "paper", "yanchor": "bottom"}
    notes = [
        plots.note_at(left, top, "Natural fertility", plots.GREEN, xanchor="left", yanchor="bottom"),
        plots.note_at(left, 0, "↓ Stopping", plots.MUTED, xanchor="left", **foot),
        plots.note_at(1, 0, "↘ Spacing", plots.MUTED, xref="paper", xanchor="right", **foot),
    ]
    ranked = sorted(drawn, key=lambda label: drawn[label].spacing.gap.value)
    for at, label in enumerate(ranked if 1 < len(drawn) <= _MOST_NAMED else ()):
        spacing, side = drawn[label].spacing, _SIDES[2 * at // len(drawn)]
        place = (spacing.gap.value, spacing.going_on.value)
        notes.append(plots.note_at(*place, shortened(label), styles[label].colour, yanchor="bottom", **side))
    ends = [end for one in drawn.values() for end in (one.spacing.gap.lower, one.spacing.gap.upper)]
    return {
        "xaxis": {"range": [min(left, *ends) - 0.2, max(right + 0.3, *ends) + 0.2]},
        "shapes": [box | {"fillcolor": plots.tint(plots.GREEN, 0.13), "line": {"width": 0}}],
        "annotations": notes,
        "showlegend": len(drawn) > _MOST_NAMED,
    }


def _spacing_figure(found: Families, width: int) -> Block:
    id, title = "spacing", "Stopping or spacing?"
    every = found.groups or {EVERYONE: found.whole}
    drawn = {label: one for label, one in every.items() if one.spacing.gap.is_known}
    reasons = list(
        dict.fromkeys(one.spacing.gap.note for one in every.values() if one.spacing.gap.is_missing)
    )
    if not drawn:
        return Text(id=id, title=title, notes=reasons, width=width)
    styles = {label: plots.group_style(at) for at, label in enumerate(every)}
    going_on, gaps = ({label: one.figures[name] for label, one in drawn.items()} for name in OF_SPACING)
    words = {
        label: f"{_GOING_ON.text(going_on[label])} went on, after {_GAP.with_unit(gaps[label])}"
        for label in drawn
    }
    chart = Scatter(
        [Series(label, {label: going_on[label]}, styles[label]) for label in drawn],
        Scale(""),
        _GOING_ON,
        across=Measure("Mean gap to that birth", unit="years"),
        positions={label: gap.value for label, gap in gaps.items()},
        hovers={label: f"{label}\n{text}" for label, text in words.items()},
        behind=[_cross(one, styles[label].colour) for label, one in drawn.items()],
        from_zero=False,
        reach=[70, 97],
        layout=_layout(drawn, styles),
        height=330 if len(drawn) <= _MOST_NAMED else 400,
    )
    columns = [Column(shared.heading(found) if found.by else "Wives"), Column("Going on, %", ".1f")]
    births = sum(one.basis.count for one in going_on.values() if one.basis)
    return chart.figure(
        id=id,
        title=title,
        summary=" ".join(f"{label}: {text}." for label, text in words.items()),
        rows=Rows(
            [*columns, Column("Gap, years", ".2f"), Column("Reading")],
            [[label, *vars(one.spacing).values(), found.habit(one).value] for label, one in every.items()],
        ),
        basis=f"From {counted(births, 'birth')}",
        notes=[
            PlotNote("Crosses: 95% intervals."),
            *(PlotNote(f"Some groups are not drawn. {reason}") for reason in reasons),
            *_LIMITS,
        ],
        width=width,
        **shared.captions(found, "After a birth to a wife aged 25–39."),
    )


def _measures_table(found: Families, width: int) -> Table:
    figures, has_durations = (
        found.whole.figures,
        found.whole.estimates.population.counts.durations is not None,
    )
    measures = [FAMILY_MEASURES[name] for name in _SHOWN if has_durations or "reported" not in name]
    return Table(
        id="measures",
        title="Marriage and births in figures",
        rows=Rows(
            [Column("Measure"), Column("Figure", ".1f")],
            [[f"{one.title}, {one.unit}", figures[one.name]] for one in measures],
        ),
        notes=[Action("See children ever born", {"tab": "children"})] if found.whole.born.n.any() else [],
        width=width,
        **shared.captions(found),
    )


def _single_answer(found: Families) -> Answer:
    title = joined(found.marriage_sentence, found.spacing_sentence) or "This census cannot tell."
    age = found.whole.figures["age_at_marriage"]
    why_no_age = "" if found.marriage_sentence else f"There is no age at marriage. {age.note}"
    quoted = ("age_at_marriage", "never_married_women", *OF_SPACING)
    words = joined(found.habit_sentence, why_no_age)
    return Answer(title=title, cautions=found.cautions(quoted), **shared.captions(found, words))


def marriage_and_births(found: Families) -> list[Block]:
    ages = [name for name in ("age_at_marriage", "reported_age_at_marriage") if name in found.findings]
    leading = [name for name in (*ages[:1], "going_on") if name in found.findings]
    if not found.by:
        estimates = found.whole.estimates
        married = [] if estimates.withheld else [married_figure(estimates, 12, False, False)]
        return [_single_answer(found), _spacing_figure(found, 7), _measures_table(found, 5), *married]
    if not leading:
        why = dict.fromkeys(one.spacing.gap.note for one in found.groups.values())
        return [Answer(title="These groups cannot be compared.", **shared.captions(found, joined(*why)))]
    of_age = [*ages[:1], "age_at_marriage_men"] if ages[:1] != ["reported_age_at_marriage"] else ages
    return [
        shared.compared_answer(found, leading, ["birth_gap"]),
        _spacing_figure(found, 7),
        shared.ranked_figure(found, "age-at-marriage", "Mean age at marriage", of_age, "", 5),
        shared.ranked_figure(
            found,
            "never-married",
            "Never married at 45–54",
            ["never_married_women", "never_married_men"],
            "",
            12,
        ),
        shared.verdicts_table(found, _SHOWN),
    ]
