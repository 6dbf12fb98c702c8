"""Family size in every five-year marriage cohort, unpooled: tables for programs, not for the screen."""

from collections.abc import Sequence
from typing import Any

from components.charts import Scale
from components.pages.cohorts.families import sizes_chart
from components.pages.cohorts.progression import progression_chart
from components.view import Column, Provenance, Rows, Table
from data.analysis.comparison import MOST_GROUPS
from data.analysis.families.children_ever_born import (
    AGE_GROUPS,
    CAVEAT,
    EVERYONE,
    CensusCohort,
    census_cohorts,
    usual_band,
)
from data.analysis.trends.results import grouping
from data.selection.resolving import Resolved
from estimators.core.wording import dashed
from estimators.errors import InputError

_STEPS = 8


def _weddings(cohort: CensusCohort) -> str:
    return f"{cohort.first_cohort}–{cohort.last_cohort}"


def _means(heading: str, cohorts: Sequence[CensusCohort], labels: Sequence[str]) -> Rows:
    columns = [*map(Column, (heading, "Cohort", "Years married")), Column("Wives", ",.0f")]
    return Rows(
        [*columns, Column("Children", ".2f")],
        [
            [label, _weddings(one), dashed(one.years_married), one.wives, one.mean]
            for label, one in zip(labels, cohorts, strict=True)
        ],
    )


def cohort_tables(chosen: Resolved) -> list[Table]:
    name, asked = grouping(chosen, "social_class"), chosen.selection.married_at
    age, title = asked if asked in AGE_GROUPS else EVERYONE, chosen.dataset.group_title(name)
    try:
        own = census_cohorts(chosen, (), name)
    except InputError:
        return []
    if not (whole := [one for one in own if one.age_at_marriage == age]):
        return []
    band = usual_band(whole, chosen.selection.duration)
    by_age = [one for one in own if one.age_at_marriage != EVERYONE]
    # Progression needs one age at marriage: the chosen one, or else the commonest.
    in_band = [one for one in (by_age if age == EVERYONE else whole) if one.years_married == band]
    one_age = max(in_band, key=lambda one: one.wives).age_at_marriage if in_band else age
    labels = chosen.compared(name, MOST_GROUPS)
    parts = [
        one for one in census_cohorts(chosen.within(name, ""), {age, one_age}, name) if one.group in labels
    ]
    by_group = [one for one in parts if one.age_at_marriage == age]
    lines = [one for one in own if (one.age_at_marriage, one.years_married) == (one_age, band)]
    lines += [
        one
        for one in parts
        if (one.age_at_marriage, one.years_married) == (one_age, band) and not one.is_small
    ]
    solid = [one for one in own if one.age_at_marriage == one_age and not one.is_small]

    def table(id: str, title: str, rows: Rows, counted: Sequence[CensusCohort] = ()) -> Table:
        about: dict[str, Any] = {"cautions": [CAVEAT], "sources": [Provenance.of(chosen.dataset)]}
        return Table(id=id, title=title, rows=rows, people=[one.wives_by_size for one in counted], **about)

    means = "Children ever born, by"
    tables = [
        table(
            "all-wives",
            f"{means} the year of the wedding",
            Rows(
                [Column("Cohort"), Column("Wives", ",.0f"), Column("Children", ".2f")],
                [[_weddings(one), one.wives, one.mean] for one in whole],
            ),
        ),
        table(
            "age-at-marriage",
            f"{means} age at marriage",
            _means("Age at marriage", by_age, [one.age_at_marriage for one in by_age]),
        ),
        table(
            "social-class" if name == "social_class" else "by-group",
            f"{means} {title.lower()}",
            _means(
                "Husband's class" if name == "social_class" else title, by_group, [g.group for g in by_group]
            ),
        ),
        table(
            "census-sizes",
            "Family sizes in each marriage cohort",
            sizes_chart({_weddings(one): one.percent_by_size for one in whole}, Scale("Cohort")).rows,
            whole,
        ),
    ]
    brides = f"of wives who married at {dashed(one_age)}"
    if lines:
        rows = progression_chart({one.group: one.progression[:_STEPS] for one in lines}, "", {}, title).rows
        tables.append(
            table(
                "census-progression", f"Parity progression {brides}, {dashed(band)} years before", rows, lines
            )
        )
    if solid:
        ratios = {_weddings(one): one.progression[: _STEPS - 2] for one in solid}
        rows = progression_chart(ratios, "", {}, "Cohort").rows
        tables.append(
            table("progression-by-cohort", f"Parity progression {brides}, in each cohort", rows, solid)
        )
    return [one for one in tables if one.rows.cells]
