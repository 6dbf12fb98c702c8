"""Taking a census out of a dataset, or giving it another year."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import combinations
from typing import Any

import duckdb

from data.files.paths import literal_path
from data.importing.counting.descriptions import added_records
from data.importing.counting.marks import repeated_households
from data.importing.planning.sheets import years_in
from data.importing.reading.typed.ages import FROM_DATES
from data.library.amending import Amendment
from data.library.dates import known_dates
from data.library.format import COUNTED, CROSS_TABS, Manifest, Recipe
from data.library.groups import column_of
from data.library.labels import stored_years
from data.library.writing import added_up, write_cross_tab
from data.mortality.stored import is_about_mortality, renew_mortality
from estimators.core.wording import listed
from estimators.errors import InputError, Remedy

Moves = Mapping[int, int | None]  # A census's year to its new one, or to None to remove it.
_YEAR_COUNTS = ("persons", "children_under_5", "linked_under_5")
_HOW_DATED = re.compile(
    r"no census year|year was not given|year.* taken from .*name|the year \d+ was not used"
)


def change_years(amendment: Amendment, moves: Moves) -> list[str]:
    """Return any warnings. Births stay as they are, since they have years of their own."""
    name, years = amendment.manifest.name, stored_years(amendment.folder)
    if unknown := sorted(moves.keys() - set(years)):
        raise InputError(f"'{name}' has no census of {unknown[0]}; it has {listed(years)}.")
    if odd := [year for year in moves.values() if year is not None and not 1000 <= year <= 2099]:
        raise InputError(f"{odd[0]} is not a census year. Give it in full, such as 1911.")
    if all(moves.get(year, year) is None for year in years):
        raise InputError(f"That would leave '{name}' with no census. Delete the dataset instead.")
    moves = {old: new for old, new in moves.items() if old != new}
    for recipe in amendment.manifest.all_recipes:
        is_worked_out = recipe.columns.keys() & FROM_DATES.values()
        if is_worked_out and (moved := [year for year in recipe.years if moves.get(year)]):
            raise InputError(
                f"The ages or years married of {moved[0]} were worked out from dates, so its file must be "
                "counted again with the right year. On its card, choose “Correct how it was read”.",
                Remedy("Or import it with the year, and", "recount", values=(name,)),
            )
    for one, other in combinations(years, 2):
        if moves.get(one, one) == moves.get(other, other) is not None:
            _check_can_join(amendment, one, other)
    return move_years(amendment, moves) if moves else []


def _check_can_join(amendment: Amendment, one: int, other: int) -> None:
    with _tables_of(amendment) as connection:
        places = "(SELECT year, area FROM people UNION SELECT year, area FROM area_measures)"
        areas = [f"SELECT lower(area) FROM {places} WHERE year = {year}" for year in (one, other)]
        first, second = ({area for (area,) in connection.execute(sql).fetchall()} for sql in areas)
        marks = [
            f"""(SELECT size, mark, sum(households) AS households FROM household_marks
            WHERE year = {year} GROUP BY ALL)"""
            for year in (one, other)
        ]
        if first & second or None in first | second or repeated_households(connection, *marks):
            raise InputError(
                f"The censuses of {one} and {other} may hold the same people, who would count twice in one "
                "year. Remove one of them. If it holds other people, add it again under the right year."
            )


def move_years(amendment: Amendment, moves: Moves) -> list[str]:
    """The counts go, and with them whatever the dataset says of that census."""
    before, years = amendment.manifest, stored_years(amendment.folder)
    # Where two censuses become one, the one that stays keeps its mortality, day and map.
    taken, followed = {year for year in years if year not in moves}, dict[int, int | None]()
    for old, new in moves.items():
        followed[old] = None if new in taken else new
        taken |= {new} if new else set()

    def by_year(record: dict[str, Any]) -> dict[str, Any]:
        pairs = ((followed.get(int(year), int(year)), value) for year, value in record.items())
        return dict(sorted((str(year), value) for year, value in pairs if year))

    settings = before.import_settings
    amendment.manifest = replace(
        before,
        mortality=by_year(before.mortality),
        mortality_details=by_year(before.mortality_details),
        import_settings=settings | {"q5_by_year": by_year(settings.get("q5_by_year", {}))},
    )
    recipes = [(old, _moved(old, moves)) for old in before.all_recipes if "people" in before.tables]
    keep_counts(amendment, [new for old, new in recipes if new.years or not old.years], moves, followed)
    after = amendment.manifest
    known = known_dates(after.kind, settings, after.import_report)
    dates = {year: known[year] for year in map(str, moves.values()) if year in known}
    dates |= {year: day for year, day in before.census_dates.items() if int(year) not in moves}
    amendment.manifest = replace(after, census_dates=dict(sorted(dates.items())))
    return renew_mortality(amendment, {new: old for old, new in followed.items() if new})


def _moved(recipe: Recipe, moves: Moves) -> Recipe:
    own = {str(year): moves[year] for year in recipe.years if year in moves}
    if not own:
        return recipe
    # A file's name is matched first, so that a year in it is left alone.
    years = re.compile("|".join([*map(re.escape, recipe.file_names), r"(?<![\d,.])\d{4}(?![,.]?\d)"]))

    gone = {year for year in own if own[year] is None}
    files = recipe.report.get("files", [])
    gone_files = [name for name in recipe.file_names if set() < set(map(str, years_in(name))) <= gone]
    if len(gone_files) < len(files):
        files = [file for file in files if file.get("name") not in gone_files]
    else:
        gone_files = []

    def reworded(text: str) -> str:
        return years.sub(lambda found: str(own.get(found[0]) or found[0]), text)

    def still_true(texts: Sequence[str]) -> list[str]:
        is_redated = len(own) == len(recipe.years)
        return [
            reworded(text)
            for text in texts
            if gone.isdisjoint(years.findall(text))
            and ("Likewise in" in text or not text.startswith(tuple(gone_files)))
            and not (_HOW_DATED.search(text) and (is_redated or own.keys() & years.findall(text)))
        ]

    def by_year(record: dict[str, Any]) -> dict[str, Any]:
        kept = [{str(new): value} for year, value in record.items() if (new := own.get(year, year))]
        return reduce(added_records, kept, {})

    counts = by_year(recipe.report["years"])
    report = recipe.report | {
        "years": counts,
        "files": files,
        "warnings": still_true(recipe.report.get("warnings", [])),
        "notices": {
            reworded(text): said | {"message": reworded(said["message"])}
            for text, said in recipe.report.get("notices", {}).items()
        },
    }
    if None in own.values():
        # The other totals were not kept by year.
        report = {key: report[key] for key in ("warnings", "notices", "files", "years") if key in report}
        report |= {key: sum(one.get(key, 0) for one in counts.values()) for key in _YEAR_COUNTS}
    earlier = {read: own.get(str(now), now) for read, now in recipe.moved.items()}
    return replace(
        recipe,
        moved=own | earlier,
        report=report,
        cautions={year: list(map(reworded, texts)) for year, texts in by_year(recipe.cautions).items()},
        notes=still_true(recipe.notes),
    )


def _tables_of(amendment: Amendment) -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect()
    for name in CROSS_TABS:
        columns = amendment.manifest.stored_table(name).columns
        connection.execute(f"CREATE TABLE {name} ({', '.join(map(' '.join, columns.items()))})")
        if (path := amendment.folder / f"{name}.parquet").exists():
            select = f"SELECT {', '.join(columns)} FROM read_parquet(?)"
            connection.execute(f"INSERT INTO {name} {select}", [literal_path(path)])
    return connection


def keep_counts(amendment: Amendment, recipes: Sequence[Recipe], moves: Moves, followed: Moves) -> None:
    """Keep only what these recipes counted. `moves` are for the counts, and `followed` for the rest."""
    before = amendment.manifest
    with _tables_of(amendment) as connection:
        for name in CROSS_TABS.keys() - {"registered_births"}:
            own = followed if name in ("survival", "shapes") else moves
            if "recipe" in before.stored_table(name).keys:
                keys = [recipe.key for recipe in recipes]
                connection.execute(f"DELETE FROM {name} WHERE NOT list_contains(?, recipe)", [keys])
            if name in ("people", "household_marks"):
                connection.execute(f"CREATE TABLE years_of_{name} AS SELECT DISTINCT year FROM {name}")
            if own:
                cases = " ".join(f"WHEN {old} THEN {new or 0}" for old, new in own.items())
                connection.execute(f"UPDATE {name} SET year = CASE year {cases} ELSE year END")
                connection.execute(f"DELETE FROM {name} WHERE year = 0")
        # Marks for only part of a census would let the rest be added twice.
        for (year,) in connection.execute(
            "FROM years_of_people EXCEPT FROM years_of_household_marks"
        ).fetchall():
            connection.execute("DELETE FROM household_marks WHERE year = ?", [moves.get(year, year)])
        groups = {
            name: group
            for name, group in before.groups.items()
            if connection.execute(f"FROM people WHERE {column_of(name)} NOT NULL LIMIT 1").fetchall()
        }
        after = with_recipes(replace(before, groups=groups), recipes) if recipes else before
        for name in CROSS_TABS.keys() - {"registered_births"}:
            table, path = after.stored_table(name), amendment.folder / f"{name}.parquet"
            was_stored = path.exists()
            path.unlink(missing_ok=True)
            if was_stored and (table.required or connection.execute(f"FROM {name} LIMIT 1").fetchall()):
                select = added_up(table, name) if name in COUNTED else f"FROM {name}"
                write_cross_tab(connection, table, select, path)
    amendment.manifest = after


def with_recipes(manifest: Manifest, recipes: Sequence[Recipe]) -> Manifest:
    """The description with these recipes, and with the report, cautions and notes that they add up to."""
    whole = reduce(added_records, [recipe.report for recipe in recipes])
    report = {key: whole[key] for key in whole if all(key in recipe.report for recipe in recipes)}
    years = {}
    for year, counts in whole.get("years", {}).items():
        q5 = manifest.mortality_details.get(year, {}).get("q5")
        years[year] = {key: counts[key] for key in counts if key != "q5"} | ({"q5": q5} if q5 else {})
    gone = manifest.import_report.get("years", {}).keys() - years.keys()
    warnings = [text for text in whole.get("warnings", ()) if not is_about_mortality(text)] + [
        text
        for text in manifest.import_report.get("warnings", ())
        if is_about_mortality(text) and not any(year in text for year in gone)
    ]
    imported = {note for recipe in manifest.all_recipes for note in recipe.notes}
    notes = [note for recipe in recipes for note in recipe.notes]
    return replace(
        manifest,
        recipes=tuple(recipes),
        import_report=report | {"years": years, "warnings": warnings} if years else report,
        cautions=reduce(added_records, [recipe.cautions for recipe in recipes]),
        notes=tuple(dict.fromkeys([*notes, *(note for note in manifest.notes if note not in imported)])),
    )
