"""Looking at each census's totals as a demographer would."""

from collections import Counter

from scipy.special import pdtr

from data.files.heading_match import squash
from data.importing.checking.households import likely_cause
from data.importing.planning.layout import Plan
from data.importing.planning.mapping import spoken
from data.importing.reading.work import Work
from estimators.errors import Remedy

_HEAVY_HEAPING = 150
_CHANCE = 0.01
_FEWEST_WOMEN = 40


def check_census(work: Work, year: int, counts: dict[str, int], plan: Plan) -> None:
    """`plan` is that of one of the year's tables."""
    people = work.connection.execute(
        "SELECT age, sex, status, sum(rows) FROM total_people WHERE year = ? GROUP BY ALL", [year]
    ).fetchall()
    ages, sexes, women = Counter[int](), Counter[str](), Counter[str]()
    for age, sex, status, rows in people:
        ages[age] += rows
        sexes[sex] += rows
        if sex == "F" and 15 <= age < 50:
            women[status] += rows
    _check_ages(work, year, ages, likely_cause(plan, "age"))

    def warn(finding: str, *fields: str) -> None:
        work.warn(f"{year} {finding}. {likely_cause(plan, *fields)}".strip(), is_grave=True)

    if sexes.total() >= _FEWEST_WOMEN and min(sexes["F"], sexes["M"]) < sexes.total() / 4:
        warn(f"has {sexes['F']:,} females and {sexes['M']:,} males among {sexes.total():,} people", "sex")
    wives, unmarried = women["married"], women["single"] + women["unknown"]
    if women.total() >= _FEWEST_WOMEN / 2 and wives < women.total() / 10:
        finding = f"has {wives:,} wives with a husband at home, among {women.total():,} women aged 15-49"
        warn(finding, "marital_status", "relationship", "spouse", "household")
    if women.total() >= _FEWEST_WOMEN and unmarried < women.total() / 20:
        finding = (
            f"has {unmarried:,} single women among {women.total():,} aged 15-49. If others are missing, "
            "overall fertility will be too high"
        )
        warn(finding, "marital_status", "sex")
    children, linked = counts["children_under_5"], counts["linked_under_5"]
    if not children:
        warn("has no children under five, so marital fertility cannot be estimated", "age")
    elif linked < 0.8 * children:
        work.warn(
            f"In {year} only {linked:,} of {children:,} children under five are linked to a mother, so "
            "marital fertility will be too low. " + likely_cause(plan, "household", "relationship", "mother"),
            is_grave=True,
        )


def _check_ages(work: Work, year: int, ages: Counter[int], cause: str) -> None:
    older = sum(ages[age] for age in range(1, 5))
    # A shortfall of infants must be large, and in a small parish beyond chance.
    is_short = ages[0] < older / 4 * 0.35 and older >= 20
    if is_short or (ages[0] < older / 4 * 0.5 and pdtr(ages[0], older / 4) < _CHANCE):
        work.warn(
            f"{year} has few or no infants: {ages[0]:,} aged 0, against {ages[1]:,} aged 1. Their ages may "
            f"be blank, or months read as years, and recent fertility will be too low. {cause}",
            Remedy(
                "If ages are the year of life, so that a newborn is 1, lower them", "age-shift", "", ("-1",)
            ),
            is_grave=True,
        )
    if is_short:
        work.year_cautions[year].append("The census has too few infants, so these rates may be too low.")
    if ages[0] > older / 4 * 2.5 and 1 - pdtr(ages[0] - 1, max(older, 4) / 4) < _CHANCE / 100:
        work.warn(
            f"{year} has too many infants: {ages[0]:,} aged 0, against {ages[1]:,} aged 1. A 0 may stand for "
            f"an unknown age. {cause}",
            is_grave=True,
        )
    adults = sum(ages[age] for age in range(23, 63))
    whipple = 500 * sum(ages[age] for age in range(25, 63, 5)) / adults if adults >= 200 else 0
    if whipple >= _HEAVY_HEAPING:
        work.warn(
            f"{year} has heavy heaping on ages that end in 0 or 5 (Whipple's index is {whipple:.0f}, where "
            "100 is none). Rates at single years of age will be jagged."
        )
        work.year_cautions[year].append(
            "Many ages were rounded to end in 0 or 5, which distorts rates by age."
        )


def check_groups(work: Work) -> None:
    """A group that holds everyone compares nothing, and two spellings of one label split it."""
    for name in work.labels.names:
        labels = list(work.labels.commonest(name).values())
        cause = next((likely_cause(plan, name) for plan in work.plans.values() if name in plan.fields), "")
        if name in work.settings.group_columns and cause:
            [(kinds, cells)] = work.connection.execute(
                f"SELECT count(DISTINCT {name}), count(*) FROM total_wives"
            ).fetchall()
            if cells > 1 and kinds < 2:
                held = "Every wife who has a" if kinds else "No wife has a"
                ending = " has the same one" if kinds else ""
                work.warn(
                    f"{held} {spoken(name)}{ending}, so there is nothing to compare. {cause}", is_grave=True
                )
        spellings: dict[str, str] = {}
        for label in sorted(labels):
            if squash(label).isalpha() and (other := spellings.setdefault(squash(label), label)) != label:
                same = Remedy("If they are one, say so", "meaning", f"{spoken(name)}:{label}", (other,))
                work.warn(f"'{other}' and '{label}' are counted apart. {cause}", same)
                break
