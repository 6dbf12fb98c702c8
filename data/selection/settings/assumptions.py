"""The assumptions of the own-children method that a user can change."""

from dataclasses import dataclass

from data.selection.settings.declare import setting


@dataclass(frozen=True, kw_only=True)
class AssumptionSettings:
    mortality: str = setting(
        "own",
        "Mortality",
        "The life table that turns surviving children into births.",
        choices={
            "own": "The group's own life table",
            "national": "The national life table",
            "census": "From the census's own answers",
            "none": "No adjustment",
        },
        assumption=True,
    )
    mortality_change: float = setting(
        0.0,
        "Mortality raised or lowered",
        "Change every chance of dying by this percentage.",
        between=(-50, 50),
        step=5,
        unit="%",
        assumption=True,
    )
    smooth_child_ages: bool = setting(
        False, "Smoothed child ages", "Even out the numbers of children at ages 0-14.", assumption=True
    )
    missed_infants: float = setting(
        0.0,
        "Infants missed by the census",
        "The percentage of children under 1 who went uncounted.",
        between=(0, 30),
        unit="%",
        assumption=True,
    )
    missed_children: float = setting(
        0.0,
        "Children aged 1–4 missed",
        "The percentage of children aged 1-4 who went uncounted.",
        between=(0, 30),
        unit="%",
        assumption=True,
    )
    unlinked: str = setting(
        "like_linked",
        "Mothers of unlinked children",
        "The ages given to the mothers of unlinked children, in overall fertility and variant A.",
        choices={"like_linked": "As old as other mothers", "like_single": "As old as single mothers"},
        assumption=True,
    )
    legitimate_share: float = setting(
        100.0,
        "Births within marriage",
        "The percentage of births that were legitimate: for variant A, and the indices Ig and Ih.",
        between=(50, 100),
        unit="%",
        assumption=True,
    )
    without_servants: bool = setting(
        False,
        "Servants left out",
        "Variant A: leave unmarried servants out of the share married.",
        assumption=True,
    )
    wives: str = setting(
        "present",
        "Who counts as a wife",
        "The women whose fertility the marital variants measure.",
        choices={
            "present": "Husband present",
            "married": "All married women",
            "ever_married": "All ever married",
        },
        assumption=True,
    )
    sample: str = setting(
        "consistent",
        "Sample of wives",
        "Where years married are known: whether C, D and E leave out the wives whom B cannot use.",
        choices={"consistent": "Those with consistent answers", "all": "Every wife"},
        assumption=True,
    )
    smooth_men: bool = setting(
        False,
        "Smoothed share of men married",
        "Variant E: average the share of men married over five years of age.",
        assumption=True,
    )
    ignore_years_married: bool = setting(
        False,
        "Years married ignored",
        "Variant F: judge every wife by the marriage curve, even where her years married are known.",
        assumption=True,
    )
    single_year_totals: bool = setting(
        False,
        "Totals from single years",
        "Sum single-year rates, not five-year rates. Not for F.",
        assumption=True,
    )
    standard_dataset: str = setting(
        "",
        "Standard: dataset",
        "Variant E.std: the standard's dataset; this one by default.",
        assumption=True,
    )
    standard_year: int | None = setting(
        None,
        "Standard: census",
        "Variant E.std: the standard's year; this one, or another dataset's latest, by default.",
        between=(0, 9999),
        assumption=True,
    )
    standard_place_type: str = setting(
        "",
        "Standard: place type",
        "Variant E.std: the standard's type of place; all by default.",
        assumption=True,
    )
