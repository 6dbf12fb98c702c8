"""The columns that the user has named, matched to those of each table."""

from collections.abc import Sequence
from dataclasses import replace

from data.files.prepared import PreparedTable
from data.importing.planning.companions import CORRECTABLE, several
from data.importing.planning.layout import Header, Plan, Reading, is_group
from data.importing.settings import ImportSettings
from data.library.groups import OWN_PREFIX
from estimators.errors import InputError

Choices = dict[str, list[str]]  # Field to columns; none, to leave the field out.


def _listed(columns: str | Sequence[str]) -> list[str]:
    return [column for column in ([columns] if isinstance(columns, str) else columns) if column]


def some(columns: Sequence[str]) -> str:
    return ", ".join(column[:40] for column in columns[:40]) + (" and more" if len(columns) > 40 else "")


def spoken(name: str) -> str:
    return name.removeprefix(OWN_PREFIX)


def _names(table: PreparedTable) -> list[str]:
    """What the user may call a table, from the widest name to the narrowest."""
    file = table.name.removesuffix(f", sheet '{table.sheet}'")
    return [name.casefold() for name in (file.rpartition("/")[2], file, table.sheet, table.name) if name]


def shared_choices(settings: ImportSettings) -> Choices:
    return {name: _listed(columns) for name, columns in (settings.columns | settings.group_columns).items()}


def own_choices(table: PreparedTable, settings: ImportSettings) -> Choices:
    """Those made for this table alone, or for its file."""
    return {
        name: _listed(columns)
        for called in _names(table)
        for key, choices in settings.file_columns.items()
        if key.casefold() == called
        for name, columns in choices.items()
    }


def chosen_headings(settings: ImportSettings) -> set[str]:
    choices = [settings.columns, settings.group_columns, *settings.file_columns.values()]
    return {column for chosen in choices for columns in chosen.values() for column in _listed(columns)}


def _find(header: Header, column: str) -> str | None:
    return column if column in header.columns else header.find(column)


def _no_column(header: Header, name: str, column: str) -> InputError:
    return InputError(
        f"{header.name} has no column '{column}' to read as {spoken(name)}. Its columns are: "
        f"{some(header.columns)}."
    )


def with_choices(plan: Plan, header: Header, shared: Choices, own: Choices) -> Plan:
    """A shared choice holds for the tables that have its columns. The others keep their layout's guess."""
    fields, warnings, chosen = dict(plan.fields), list(plan.warnings), set()
    for name, wanted in (shared | own).items():
        lacking = [column for column in wanted if not _find(header, column)]
        if lacking and name in own:
            raise _no_column(header, name, lacking[0])
        found = tuple(dict.fromkeys(filter(None, (_find(header, column) for column in wanted))))
        if found or not wanted:
            chosen.add(name)
            _choose(fields, name, found, plan)
        if lacking:
            read = " and ".join(f"'{column}'" for column in fields[name].columns) if name in fields else ""
            outcome = f"is read from {read}" if read else "is left unknown"
            warnings.append(f"There is no column '{lacking[0]}', so its {spoken(name)} {outcome}.")
    return replace(plan, fields=fields, warnings=tuple(warnings), chosen=frozenset(chosen))


def _choose(fields: dict[str, Reading], name: str, columns: tuple[str, ...], plan: Plan) -> None:
    guess = fields.pop(name, None)
    if guess and guess.columns == columns:
        fields[name] = guess
    elif len(columns) > 1 and name in CORRECTABLE:
        fields[name] = several(name, columns)
    elif len(columns) > 1 and name not in ("household", "birth_date") and not is_group(name):
        raise InputError(f"Give one column for {name}. It cannot take several.")
    elif len(columns) == 1 and is_group(name):
        fields[name] = Reading(columns, plan.group_codes.get(columns[0]))
    elif columns:
        # A layout's codes still hold for another column, but its rules for servants do not.
        keeps_codes = (
            guess and len(guess.columns) == 1 == len(columns) and name not in ("occupation", "servant")
        )
        fields[name] = replace(guess, columns=columns) if guess and keeps_codes else Reading(columns)


def check_choices(tables: Sequence[PreparedTable], settings: ImportSettings) -> None:
    """Refuse a choice of column that fits no table."""
    headers = [Header(table.name, table.columns) for table in tables]
    for name, columns in shared_choices(settings).items():
        subject = [
            h for h, table in zip(headers, tables, strict=True) if name not in own_choices(table, settings)
        ]
        for column in columns:
            if subject and not any(_find(header, column) for header in headers):
                raise _no_column(subject[0], name, column)


def unmatched_tables(tables: Sequence[PreparedTable], settings: ImportSettings) -> list[str]:
    known = {name for table in tables for name in _names(table)}
    return [key for key in settings.file_columns if key.casefold() not in known]
