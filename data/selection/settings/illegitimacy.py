"""The illegitimacy page."""

from dataclasses import dataclass

from data.selection.settings.declare import setting

_WOMEN, _LEGITIMATE, _ILLEGITIMATE = (150, 600), (0, 150), (0, 50)


@dataclass(frozen=True, kw_only=True)
class IllegitimacySettings:
    births_from: str = setting(
        "",
        "Births from",
        "By default your own table, else the dataset if it has registered births, else Hertfordshire.",
        choices={"": "Automatic", "hertfordshire": "Hertfordshire, 1847–55"}
        | {"dataset": "A dataset", "table": "Your own table"},
    )
    beside: str = setting("", "Set beside", "A dataset of published figures to show with these places.")
    straw: str = setting(
        "",
        "Straw plait",
        "Keep the Hertfordshire places where women plaited straw for hats, or the others.",
        choices={"": "All", "yes": "Plaiting", "no": "Other"},
    )
    urban: str = setting(
        "",
        "Town or country",
        "Keep Hertfordshire's urban or rural places.",
        choices={"": "All", "yes": "Urban", "no": "Rural"},
    )
    place: str = setting("", "Place explained", "The place whose ratio is split into its causes.")
    workhouse: tuple[str, ...] = setting((), "Workhouses", "The places that hold a workhouse.")
    window: int = setting(
        9, "Years of births", "How many years are averaged, centred on the census.", between=(1, 21), step=2
    )
    women_aged: str = setting(
        "15-44",
        "Women aged",
        "The ages of a dataset's women at risk.",
        choices={"15-44": "15–44", "15-49": "15–49"},
    )
    births_table: str = setting("", "Table of births", "Births by place, as CSV.", table=True)
    births_year: int | None = setting(
        None, "Centre on", "The middle year of the window in your own table.", between=(1000, 2200)
    )
    wives_1: int = setting(300, "Married women", "In the first parish.", between=_WOMEN, step=10)
    unmarried_1: int = setting(200, "Unmarried women", "In the first parish.", between=_WOMEN, step=10)
    legitimate_1: int = setting(90, "Legitimate births", "A year, in the first parish.", between=_LEGITIMATE)
    illegitimate_1: int = setting(
        10, "Illegitimate births", "A year, in the first parish.", between=_ILLEGITIMATE
    )
    wives_2: int = setting(300, "Married women", "In the second parish.", between=_WOMEN, step=10)
    unmarried_2: int = setting(200, "Unmarried women", "In the second parish.", between=_WOMEN, step=10)
    legitimate_2: int = setting(40, "Legitimate births", "A year, in the second parish.", between=_LEGITIMATE)
    illegitimate_2: int = setting(
        10, "Illegitimate births", "A year, in the second parish.", between=_ILLEGITIMATE
    )
