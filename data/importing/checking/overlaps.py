"""Households that are in two of an import's tables, in whatever order and under whatever headings."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement, groupby
from operator import itemgetter
from zlib import crc32

import numpy as np

from data.files.prepared import PreparedTable
from data.importing.counting.marks import Matches, beyond_chance, likeness
from data.importing.planning.layout import Plan, Reading
from data.importing.planning.values import label_key
from data.importing.reading.arrays import MISSING
from data.importing.reading.codebook import Codebook, Decoder
from data.importing.reading.identifiers import NO_HOUSEHOLD
from data.importing.reading.staging import Staging
from data.importing.reading.work import Work
from estimators.errors import InputError, Remedy

_PARTICULARS = ("forenames", "surnames", "area", "number", "dwelling")
_IDENTIFYING = {"number", "dwelling"}
_LARGE_LINES, _SAMPLED = 200_000, 16
_LARGEST = 8  # Larger households are counted as of this size.
# However few the households, two of one size are taken to look alike this often.
_LEAST_CHANCE = {1: 0.02, 2: 0.004, 3: 3e-4, 4: 2e-5}

_MATCHES = """
WITH kinds AS (
    SELECT source, year, size, hash(members{particulars}) AS kind, count(*) AS n, min(record) AS record
    FROM household_prints WHERE source IN (SELECT unnest($ones || $others)) GROUP BY ALL)
SELECT a.source, b.source, year, size, sum(least(a.n, b.n)), min((a.record, b.record))
FROM kinds a JOIN kinds b USING (year, size, kind)
WHERE a.source IN (SELECT unnest($ones)) AND b.source IN (SELECT unnest($others)) AND a.source <> b.source
    AND (a.source < b.source OR $ones <> $others)
GROUP BY ALL ORDER BY 1, 2, 3, size DESC"""


class Overlaps:
    """Takes a print of each household: its members' sexes and ages, and what else its table tells of it."""

    def __init__(self, work: Work, tables: Sequence[PreparedTable]) -> None:
        self._work = work
        # Between large tables a sample is enough. It goes by identifier, so that both give the same one.
        self._one_in = _SAMPLED if min(table.lines for table in tables) > _LARGE_LINES else 1
        self._tables: list[PreparedTable] = []
        self._by_particulars: dict[frozenset[str], list[int]] = defaultdict(list)
        # By table, year and size: the households, and the pairs of them that look alike.
        self._counts: dict[tuple[int, int, int], tuple[int, int]] = {}
        self._held: Counter[tuple[int, int]] = Counter()
        columns = ", ".join(f"{name} UBIGINT" for name in ("members", *_PARTICULARS))
        work.connection.execute(f"""
            CREATE TEMP TABLE household_prints
            (source INTEGER, year SMALLINT, size TINYINT, record BIGINT, {columns})""")

    def add(
        self, table: PreparedTable, plan: Plan, staging: Staging, book: Codebook, key: str, year: int | None
    ) -> None:
        """`key` is the staged column that tells households apart."""

        def hashed(name: str, convert: Callable[[str], str] = str, book: Codebook = book) -> Decoder:
            return book.decoder(name, lambda text: crc32(convert(text).encode()), 0, np.int64)

        def of_members(column: str) -> str:
            return f"sum((hash({column}, age) >> 24)::BIGINT)"

        columns: dict[str, Decoder] = {name: itemgetter(name) for name in ("household", key, "record")} | {
            "age": book.decoder("age"),
            "sex": hashed("sex"),
            "year": book.years(year),
        }
        found = {}
        if plan.rests_on_order and plan.clues.names:
            names = Codebook(staging, table.columns, {"names": Reading(plan.clues.names[:1])})
            columns["forename"] = hashed("names", lambda text: text.lower().partition(" ")[0], names)
            found["forenames"] = of_members("forename")
        if book.values("surname"):
            columns["surname"], found["surnames"] = hashed("surname", str.casefold), of_members("surname")
        if book.values("area"):
            columns["area"], found["area"] = hashed("area", label_key), "hash(any_value(area))"
        if "household" in plan.fields:
            number = "number" if plan.rests_on_order else "household"
            columns[number], found["number"] = itemgetter(number), f"min({number})"
        if plan.rests_on_order and plan.clues.dwellings:
            columns["dwelling"], found["dwelling"] = itemgetter("dwelling"), "max(dwelling)"
        staging.show(lambda block: {name: read(block) for name, read in columns.items()})
        self._work.connection.execute(f"""
            INSERT INTO household_prints
            SELECT {len(self._tables)}, nullif(any_value(year), {MISSING}), least(count(*), {_LARGEST}),
                min(record), {of_members("sex")},
                {", ".join(found.get(name, "NULL") for name in _PARTICULARS)}
            FROM staged WHERE household <> {NO_HOUSEHOLD} AND household % {self._one_in} = 0
            GROUP BY {key}""")
        self._by_particulars[frozenset(found)].append(len(self._tables))
        self._tables.append(table)

    def check(self) -> None:
        """Refuse two tables that share households. Warn of two that do but for their names or places."""
        found = self._work.connection.execute("""
            SELECT source, year, size, sum(n), sum(n * (n - 1)) FROM (
                SELECT source, year, size, count(*) AS n FROM household_prints
                GROUP BY source, year, size, members)
            GROUP BY ALL""").fetchall()
        for source, year, size, households, alike in found:
            self._counts[source, year, size] = households, alike
            self._held[source, year] += households
        if len(self._held) == len({year for _, year in self._held}):
            return  # Each census has a table to itself.
        has_sheets = any(table.sheet for table in self._tables)
        remedies = [Remedy("Or pick one sheet", "sheet", placeholder="NAME")] if has_sheets else []
        for (one, ones), (other, others) in combinations_with_replacement(self._by_particulars.items(), 2):
            shared = one & other
            is_named = "forenames" in shared
            # What must agree, and the fewest households that make a copy. They may have been renumbered.
            tests = {shared - _IDENTIFYING: 5} | {shared: 1 if is_named and shared & _IDENTIFYING else 3}
            for particulars, fewest in tests.items():
                for overlap in self._overlaps(ones, others, particulars, fewest):
                    raise InputError(
                        f"{overlap}, so they would count twice. Give only one of the two, or delete "
                        "those rows from one. If they are of different censuses or places, add a column for "
                        "the year or the area.",
                        *remedies,
                    )
            for overlap in self._overlaps(ones, others, frozenset(), 5):
                self._work.warn(
                    f"{overlap} by their ages, though under other names or places. Both were kept: make sure "
                    "that neither is a copy.",
                    is_grave=True,
                )

    def _overlaps(
        self, ones: list[int], others: list[int], particulars: frozenset[str], fewest: int
    ) -> Iterator[str]:
        """Describe each pair of tables with more households alike in these particulars than chance allows."""
        query = _MATCHES.format(particulars="".join(f", {name}" for name in sorted(particulars)))
        found = self._work.connection.execute(query, {"ones": ones, "others": others}).fetchall()
        is_identified = bool(particulars & _IDENTIFYING)
        for (one, other, year), group in groupby(found, lambda row: row[:3]):
            matches = list(group)
            by_size = {row[3]: row[4] for row in matches}
            shared, held = sum(by_size.values()), [self._held[at, year] for at in (one, other)]
            # Invented households may all look alike, but not under the same numbers too.
            is_whole = is_identified and shared == min(held)
            if is_whole or (shared >= fewest and self._is_unlikely(one, other, year, by_size, is_identified)):
                first, second = self._tables[one], self._tables[other]
                [there], [here] = first.row_numbers(matches[0][5][:1]), second.row_numbers(matches[0][5][1:])
                count = f"About {shared / held[1]:.0%}" if self._one_in > 1 else f"{shared:,}"
                yield (
                    f"{count} of the households in {second.name} are also in {first.name} (the one at row "
                    f"{here}, for example, is at row {there} there)"
                )

    def _is_unlikely(
        self, one: int, other: int, year: int, by_size: dict[int, int], is_identified: bool
    ) -> bool:
        matches = []
        for size in range(_LARGEST, 0, -1):
            (a, alike_a), (b, alike_b) = (self._counts.get((at, year, size), (0, 0)) for at in (one, other))
            chance = max(likeness(alike_a + alike_b, a, b), _LEAST_CHANCE.get(size, 1e-7))
            matches.append(Matches(by_size.get(size, 0), min(a, b) if is_identified else a * b, chance))
        return beyond_chance(matches) > 0
