"""What the steps of one import share."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import duckdb

from data.files.prepared import PreparedTable
from data.importing.planning.layout import Plan
from data.importing.planning.sheets import years_in
from data.importing.reading.audit import LinkList, RejectedRows
from data.importing.reading.labels import Spellings
from data.importing.reading.specimens import Specimens
from data.importing.reading.wife_list import WifeList
from data.importing.settings import ImportSettings
from estimators.errors import InputError, InputWarning, Remedy

PLACEHOLDER_YEAR = 1900
_MOST_YEARS = 60
GIVE_YEAR = Remedy("Give the census year", "year", placeholder="Y")


@dataclass
class Work:
    connection: duckdb.DuckDBPyConnection
    folder: Path
    settings: ImportSettings
    rejected: RejectedRows
    link_list: LinkList | None
    labels: Spellings
    wife_list: WifeList | None = None
    specimens: Specimens = field(default_factory=Specimens)
    households: int = 0
    is_simulated: bool = False
    is_undated: bool = False
    age_shifts: dict[int, int] = field(default_factory=dict)  # By census year.
    # Dictionaries serve as sets that keep their order.
    warnings: dict[InputWarning, None] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)
    cautions: dict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))  # By table.
    year_cautions: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    plans: dict[str, Plan] = field(default_factory=dict)  # By table, as they were followed.
    years: dict[str, list[int]] = field(default_factory=dict)  # By table.
    skipped: Counter[str] = field(default_factory=Counter)
    unused_pointers: Counter[str] = field(default_factory=Counter)
    rules: Counter[str] = field(default_factory=Counter)
    births: Counter[str] = field(default_factory=Counter)  # Women by how their answers and links compare.
    # For each field that has meanings, what the user might call its cells.
    texts_met: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    husbands: Counter[str] = field(default_factory=Counter)  # All, and those classed, by rules for words.
    unclassed: Counter[str] = field(default_factory=Counter)
    # Each occupation with its class, to its husbands and persons.
    occupations: dict[tuple[str, str], Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    unrecognised: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))

    def warn(self, message: str, *remedies: Remedy, is_grave: bool = False) -> None:
        self.warnings[InputWarning(message, remedies, is_grave)] = None

    def warn_of(self, table: PreparedTable, warnings: Iterable[str | InputWarning]) -> None:
        for warning in warnings:
            notice = InputWarning(warning) if isinstance(warning, str) else warning
            self.warn(f"{table.name}: {notice.message}", *notice.remedies, is_grave=notice.is_grave)

    def caution(self, table: PreparedTable, message: str) -> None:
        """Keep a message beside every result from the table's censuses."""
        self.cautions[table.name][message] = None

    def year_for(self, table: PreparedTable, plan: Plan, years: Collection[int]) -> int | None:
        """The year of rows that give none, in a table whose other rows give `years`."""
        given = self.settings.year
        if len(years) > _MOST_YEARS:
            raise InputError(
                f"{table.name} has {len(years)} different years, too many to be censuses.",
                Remedy.column("If they are years of birth, leave them out", "year", ""),
                GIVE_YEAR,
            )
        if years:
            if given is not None and given not in years:
                self.warn(f"{table.name} gives its own years, so the year {given} was not used for it.")
                given = None
            return next(iter(years)) if len(years) == 1 else given
        if plan.year and given not in (None, plan.year) and not table.sheet:
            self.warn(f"{table.name} is known to be of {plan.year}, so the year {given} was not used for it.")
        if plan.year or given:
            return plan.year or given
        named = {named for named in years_in(table.name) if named < 2000}  # A later one is when it was typed.
        if len(named) == 1:
            self.warn(
                f"{table.name} has no column for the year, which was taken from its name.",
                replace(GIVE_YEAR, words="If that is wrong, give the census year"),
            )
            return named.pop()
        self.warn(
            f"{table.name} gives no census year, so it stands as {PLACEHOLDER_YEAR}. That matters "
            "above all if the life table has several years.",
            GIVE_YEAR,
            is_grave=True,
        )
        self.notes[f"The census year was not given: {PLACEHOLDER_YEAR} is only a placeholder."] = None
        self.is_undated = True
        return PLACEHOLDER_YEAR
