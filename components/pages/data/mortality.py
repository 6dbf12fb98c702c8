"""The choice of mortality, which the import's form and the edit form share. Pages give deaths per 1,000."""

import re
from collections.abc import Iterable
from typing import Any

from werkzeug.datastructures import MultiDict

from data.files.numbers import NumberError, parse_number
from data.mortality.countries import country_figure, country_names
from estimators.errors import InputError

Form = MultiDict[str, str]
_FIGURES = {"q5": "Under-five mortality", "infant_mortality": "Infant mortality"}


def number_in(text: str, label: str) -> float | None:
    try:
        return parse_number(text)
    except NumberError as error:
        raise InputError(f"{label}: '{text[:40]}' {error}.") from None


def mortality_from(form: Form) -> dict[str, Any]:
    """The import settings that the form gives, but for its life tables."""
    choice = form["mortality"]
    by_year = {
        name.removeprefix("q5-"): _share(form[name], _FIGURES["q5"])
        for name in form
        if choice == "q5" and re.fullmatch(r"q5-\d{4}", name)
    }
    return {
        name: _share(form.get(name, ""), label) if choice == name else None
        for name, label in _FIGURES.items()
    } | {
        "q5_by_year": {year: share for year, share in by_year.items() if share},
        "census_mortality": choice == "census",
        # The country serves any census that the choice does not.
        "country": "" if choice == "none" else form.get("country", ""),
    }


def _share(text: str, label: str) -> float | None:
    per_thousand = number_in(text, label)
    if per_thousand is not None and not 1 <= per_thousand <= 700:
        raise InputError(
            f"{label} is given per 1,000 births, from 1 to 700. Write {text} that way: 15% is 150."
        )
    return None if per_thousand is None else round(per_thousand / 1000, 9)


def check_given(choice: str, settings: dict[str, Any]) -> None:
    if choice == "life_table" and not settings["life_tables"]:
        raise InputError("Choose a life-table file, or another way to allow for children who died.")
    if choice == "country" and not settings["country"]:
        raise InputError("Choose the country, or another way to allow for children who died.")
    if choice in _FIGURES and settings.get(choice) is None and not settings.get("q5_by_year"):
        raise InputError(f"Give the figure for {_FIGURES[choice].lower()}, per 1,000 births.")


def country_context(country: str, years: Iterable[int]) -> dict[str, Any]:
    """The list of countries, and what the chosen one gives for each census."""
    names = country_names()
    return {
        "countries": names,
        "country": country,
        "country_figures": {year: country_figure(country, year) for year in years if country in names},
    }
