"""Who is counted, and what the main page shows of them."""

from dataclasses import dataclass

from data.selection.settings.declare import setting
from estimators.own_children.variants import VARIANTS

DEFAULT_DATASET = "aarhus"
# What every dataset can be compared by, besides its areas and its own groups.
COMPARISONS = {"variant": "Variant", "place_type": "Place type", "social_class": "Class", "year": "Year"}
_VARIANTS = {name: name for name in VARIANTS}


@dataclass(frozen=True, kw_only=True)
class CensusSettings:
    dataset: str = setting(DEFAULT_DATASET, "Dataset", "The dataset to estimate from.", shared=True)
    year: int | None = setting(
        None, "Census", "The census year; the latest by default.", between=(0, 9999), shared=True
    )
    place_type: str = setting("", "Place type", "One type of place; all by default.", shared=True)
    social_class: str = setting(
        "", "Social class", "One class, by the husband's; all by default.", shared=True
    )
    area: str = setting("", "Area", "One parish or district; all by default.", shared=True)
    common_areas: bool = setting(
        False, "Only areas in every census", "Leave out the areas that some census lacks.", assumption=True
    )
    variant: tuple[str, ...] = setting(
        (),
        "Variants",
        "The variants to compute; all that the data allow by default.",
        choices=_VARIANTS,
        shared=True,
    )
    focus: str = setting(
        "",
        "Variant",
        "The variant used where only one is shown; F by default.",
        choices={"": "Automatic"} | _VARIANTS,
        shared=True,
    )
    pinned: str = setting(
        "", "Pinned selection", "Another selection to compare with, as a URL query.", shared=True
    )


@dataclass(frozen=True, kw_only=True)
class MaritalPageSettings:
    compare: str = setting(
        "variant",
        "Compare by",
        "What each curve stands for. It may also be area, or one of the dataset's own groups.",
        choices=COMPARISONS,
        is_open=True,
    )
    group: str = setting(
        "",
        "Group in the diagrams",
        "The compared group whose working is shown, or *beside or *pinned for those curves.",
    )
    age: int | None = setting(
        None,
        "Age in the Lexis diagrams",
        "The age whose working the Lexis diagrams show; by default 22, or the nearest that has births.",
        between=(15, 49),
    )
    single_ages: bool = setting(
        False, "Single years of age", "Draw a rate for each age, not for five-year groups."
    )
    teens: bool = setting(
        False, "Include ages 15–19", "Draw the rates under 20, which rest on very few wives."
    )
    truth: bool = setting(
        False, "Show the simulated truth", "Overlay what really happened in a simulated dataset."
    )
