"""The settings of the Trends page."""

from dataclasses import dataclass

from data.selection.settings.declare import setting


@dataclass(frozen=True, kw_only=True)
class TrendSettings:
    group_by: str = setting(
        "",
        "Groups",
        "What each line or row stands for. Any of the dataset's own groups can be named too.",
        choices={"": "Automatic", "place_type": "Place type", "social_class": "Social class"},
        is_open=True,
    )
    every_area: bool = setting(
        False,
        "Include areas that some census lacks",
        "Trends compares censuses on their common areas, unless this is set or a link says common_areas=0.",
    )
    measure: str = setting(
        "tmfr25",
        "Marital fertility",
        "The age from which a total of marital fertility runs.",
        choices={"tmfr20": "From age 20 (TMFR20)", "tmfr25": "From age 25 (TMFR25)"},
    )
    base_year: int | None = setting(
        None,
        "Compared with: census",
        "The census that a difference starts from; by default the first, or the same one for another place.",
        between=(0, 9999),
    )
    base_place_type: str = setting(
        "",
        "Compared with: place type",
        "The type of place that a difference starts from, or * for all; the selection's own by default.",
    )
