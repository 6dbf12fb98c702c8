"""How the time of an import grows with ten times the people, for each layout and way of finding households.

One simulated census is written in every form. Each figure is the CPU time of the import alone.
"""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import duckdb

from benchmarks.results import Result, main, say
from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.simulation.chunks import simulate_records
from data.simulation.world import make_world
from data.simulation.writing import write_tables

_POINTERS = "plain, with pointers"
_WORKBOOK_SHARE = 10  # Workbooks are this many times smaller, since writing one is slow.
# What a transcription has beyond the simulator's columns.
_PEOPLE = """
CREATE OR REPLACE TABLE people AS
SELECT *, row_number() OVER () AS line, household || ' High Street' AS address,
    'Name' || hash(household, person) % 300 AS forename,
    translate((hash(household) % 20000)::VARCHAR, '0123456789', 'bacedifogu') AS surname,
    if(sex = 'M' AND age > 14, ['Ag Lab', 'Farmer', 'Coal Hewer', 'Weaver'][1 + household % 4], NULL)
        AS occupation,
    if(sex = 'M', 1, 2) AS sex_code,
    coalesce(list_position(['head', 'wife', 'son', 'daughter'], relationship), 5) AS role
FROM read_csv(?)"""
_WORDS = "forename, surname, relationship, marital_status AS condition, sex, age, occupation, area AS parish"
_STATUS = "list_position({}, marital_status)"
_PLAIN = "person, sex, age, marital_status, mother, spouse, relationship, area, social_class"
_FORMS = {
    _POINTERS: f"SELECT household, {_PLAIN} FROM people",
    "plain, shuffled": f"SELECT household, {_PLAIN} FROM people ORDER BY hash(line)",
    "plain, numbers that restart": f"SELECT household % 500 AS household, {_PLAIN} FROM people",
    "plain, rewritten from a code page": f"SELECT household, {_PLAIN}, 'Zoë' AS name FROM people",
    "IPUMS": f"""SELECT household AS SERIAL, person AS PERNUM, 1 AS PERWT, sex_code AS SEX, age AS AGE,
        {_STATUS.format("['married', '', '', 'divorced', 'widowed', 'single']")} AS MARST, mother AS MOMLOC,
        spouse AS SPLOC, [1, 2, 3, 3, 12][role] AS RELATE, children_born + 1 AS CHBORN FROM people""",
    "I-CeM": f"""SELECT 1 AS ParID, household AS H, person AS PID, area AS SubDist, sex AS Sex, age AS Age,
        {_STATUS.format("['single', 'married', '', 'widowed']")} AS Mar, [11, 22, 31, 32, 3000][role] AS Rela,
        1 + household % 700 AS Occode, spouse AS Spouse, mother AS Mother FROM people""",
    "DHS": f"""SELECT household AS hhid, person AS hvidx, 1000000 AS hv005, [1, 2, 3, 3, 12][role] AS hv101,
        sex_code AS hv104, least(age, 95) AS hv105, mother AS hv112,
        {_STATUS.format("['single', 'married', '', 'widowed']")} - 1 AS hv115 FROM people""",
    "Aarhus, by runs": """SELECT area AS sogn, household // 20 AS loknr, household % 20 AS famnr, line AS id,
        forename AS fnavn, surname AS enavn, sex AS koen, age + 1 AS alder, marital_status AS civilstand,
        ['Hosbonde', 'hans kone', 'deres søn', 'deres datter', 'logerende'][role] AS famstand,
        if(role = 1, 'Bonde', NULL) AS erhverv FROM people""",
    "transcription, by schedule": f"SELECT household AS schedule, {_WORDS} FROM people",
    "transcription, by first lines": f"SELECT if(person = 1, household, NULL) AS sched, {_WORDS} FROM people",
    "transcription, by heads": f"SELECT {_WORDS} FROM people",
    "transcription, sorted, by address": f"SELECT address, {_WORDS} FROM people ORDER BY surname, forename",
    "workbook": f"""SELECT household AS schedule, {_WORDS} FROM people
        LIMIT (SELECT count(*) FROM people) // {_WORKBOOK_SHARE}""",
}


def _write(connection: duckdb.DuckDBPyConnection, form: str, folder: Path) -> Path:
    rows = connection.sql(_FORMS[form])
    path = folder / ("census.xlsx" if form == "workbook" else "form.csv")
    if form == "workbook":
        rows.df().to_excel(path, index=False)
        return path
    rows.write_csv(str(path))
    if "code page" in form:
        path.write_bytes(path.read_text(encoding="utf-8").encode("cp1252"))
    return path


def costs(persons: int) -> dict[str, tuple[float, int]]:
    """For each form, the CPU seconds and the persons counted."""
    found = {}
    with tempfile.TemporaryDirectory() as name, duckdb.connect() as connection:
        folder = Path(name)
        connection.execute("SET enable_progress_bar = false")
        write_tables(simulate_records(make_world(1911), persons, 1), folder / "census.csv")
        connection.execute(_PEOPLE, [str(folder / "census.csv")])
        for form in _FORMS:
            path = _write(connection, form, folder)
            start = time.process_time()
            report = import_census([path], ImportSettings("census", 1911), folder / "library", replace=True)
            found[form] = time.process_time() - start, report.persons
            say(f"{form}: {report.persons:,} persons in {found[form][0]:.2f} s")
    return found


def run(quick: bool) -> Iterator[Result]:
    persons = 4000 if quick else 40_000
    small, large = costs(persons), costs(10 * persons)
    with_pointers = large[_POINTERS][0] / large[_POINTERS][1]
    for form, (seconds, counted) in large.items():
        growth = seconds / small[form][0]
        figure = f"{seconds:.1f} s: {growth:.1f}x the time"
        work = f"Growth to {counted:,} persons: {form}"
        yield Result(work, figure, f"{small[form][0]:.1f} s", "At most 12x", growth <= 12)
    for form, (seconds, counted) in large.items():
        if form.startswith(("transcription", "Aarhus")):
            ratio = seconds / counted / with_pointers
            yield Result(f"Cost a person: {form}", f"{ratio:.1f}x", _POINTERS, "At most 5x", ratio <= 5)


if __name__ == "__main__":
    main(run)
