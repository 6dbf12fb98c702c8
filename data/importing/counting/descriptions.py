"""The description of a dataset that is made by adding up others."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from data.library.format import Manifest
from data.library.groups import check_own_names
from estimators.errors import InputError


def merged_manifest(parts: list[Manifest]) -> Manifest:
    """Where the parts disagree on a date or a label, the first has its way."""
    _check_compatible(parts)

    def together(key: str) -> Any:
        whole: Any = {}
        for part in reversed(parts) if key in _FIRST_WINS else parts:
            whole = added_records(whole, getattr(part, key))
        return whole

    settings = parts[0].import_settings
    groups = {name: group for part in parts for name, group in part.groups.items()} | parts[0].groups
    check_own_names(list(groups))
    return replace(
        parts[0],
        description=_joined((part.description for part in parts), " "),
        author=_joined((part.author for part in parts), "; "),
        credit=_joined((part.credit for part in parts), "; "),
        licence=_joined((part.licence for part in parts), "; "),
        citation=_joined((part.citation for part in parts), " "),
        sources=tuple(dict.fromkeys(source for part in parts for source in part.sources)),
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
        mortality={
            year: _joined((part.mortality.get(year, "") for part in parts), "; ")
            for year in sorted(together("mortality"))
        },
        groups=groups,
        recipes=tuple(recipe for part in parts for recipe in part.all_recipes),
        import_settings={
            key: settings[key]
            for key in settings
            if all(part.import_settings.get(key) == settings[key] for part in parts)
        },
        **{key: together(key) for key in (*_FIRST_WINS, "cautions", "group_order", "import_report")},
    )


_FIRST_WINS = ("mortality_details", "census_dates", "relabelled", "compared", "map_pairs")


def _check_compatible(parts: list[Manifest]) -> None:
    for one, other in ((one, other) for one in parts for other in parts):
        if one.kind != other.kind:
            raise InputError(
                f"'{one.name}' and '{other.name}' cannot be put together: one is {one.kind} and the other "
                f"{other.kind}."
            )
        for name in one.groups.keys() & other.groups.keys():
            if one.groups[name].taken_from != other.groups[name].taken_from:
                raise InputError(
                    f"In '{one.name}' a couple takes the {one.groups[name].taken_from}'s {name}, and in "
                    f"'{other.name}' the {other.groups[name].taken_from}'s. Import them alike."
                )


def _joined(texts: Iterable[str], separator: str) -> str:
    return separator.join(filter(None, dict.fromkeys(texts)))


def added_records(one: Any, other: Any) -> Any:
    """Two import reports, or other records, as one: counts add up, lists join, and else the second wins."""
    if isinstance(one, dict) and isinstance(other, dict):
        both = one | {
            key: other[key] if key == "age_shift" else added_records(one.get(key), other[key])
            for key in other
        }
        return dict(sorted(both.items())) if all(map(str.isdigit, both)) else both
    if isinstance(one, list) and isinstance(other, list):
        return one + [item for item in other if not (isinstance(item, str) and item in one)]
    return one + other if type(one) is type(other) is int else other
