"""What the names of a workbook's sheets say of their year and place."""

import re
from collections.abc import Sequence
from dataclasses import replace

from data.files.prepared import PreparedTable
from data.importing.planning.layout import Plan
from estimators.errors import InputWarning, Remedy

_YEAR = re.compile(r"(?<![0-9])(?:1[6-9][0-9]{2}|20[0-4][0-9])(?![0-9])")
_FILLER = re.compile(r"\b(census|data|transcription|returns?|copy of|copy)\b|\(\d+\)", re.IGNORECASE)
_NO_PLACE = re.compile(
    r"(sheet|page|part|table|tab|folio|batch|ark|blad|blatt|tabelle|feuille?|hoja|foglio|arkusz|list|"
    r"all|main|master|raw|clean|sorted|final|old|new|backup|original|persons|people|males?|females?)?"
    r"[\W\d]*|\w ?[-–] ?\w",
    re.IGNORECASE,
)


def years_in(name: str) -> set[int]:
    return set(map(int, _YEAR.findall(name)))


def place_in(name: str) -> str | None:
    rest = " ".join(_FILLER.sub(" ", _YEAR.sub(" ", name.replace("_", " "))).split()).strip(" -–,.()")
    return None if _NO_PLACE.fullmatch(rest) else rest


def with_sheet_names(tables: Sequence[PreparedTable], plans: Sequence[Plan], year: int | None) -> list[Plan]:
    """A sheet's name stands in for a column that the sheet lacks. `year` is the one that the user gave."""
    years = {named for table in tables for named in years_in(table.sheet)}
    changed = []
    for table, plan in zip(tables, plans, strict=True):
        named, warnings = years_in(table.sheet), list(plan.warnings)
        # One year given for the whole import cannot be meant for sheets of several.
        if len(named) == 1 and "year" not in plan.fields and (year is None or len(years) > 1):
            plan = replace(plan, year=named.pop())
            warnings.append(f"Its year, {plan.year}, was taken from the sheet's name.")
        is_one_of_several = table.name.endswith(f"sheet '{table.sheet}'")
        holds_persons = plan.fields.keys() & {"relationship", "mother"}
        if (
            is_one_of_several
            and holds_persons
            and "area" not in {*plan.fields, *plan.chosen}
            and place_in(table.sheet)
        ):
            plan = replace(plan, area=place_in(table.sheet))
            leave_out = Remedy.column("If that is no place, leave the area out", "area", "")
            warnings.append(InputWarning("Its area was taken from the sheet's name.", (leave_out,)))
        changed.append(replace(plan, warnings=tuple(warnings)))
    return changed
