import json
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from data.files.spreadsheets import xlsx_bytes
from data.mortality.life_table_files import EVERYONE, read_life_tables
from data.readers.births.form import FORM as BIRTHS
from data.readers.births.records import read_records
from data.readers.cohorts.form import FORM as COHORTS
from data.readers.cohorts.reading import read_cohorts
from data.readers.pyramids.reading import open_table, read_pyramids, with_mortality
from data.tables.editing import for_grid, matching, with_choice
from data.tables.small import Upload, parse_table, read_table
from estimators.errors import InputError
from fertility_explorer import illegitimacy, pyramid
from fertility_explorer.cli import app

SAMPLES = Path(__file__).parents[1] / "fixtures" / "tables"
TRUTH = [("Alby", 1850, 1, (98, 5)), ("Alby", 1851, 1, (99, 6))]


def births(content, choices=None):
    upload = Upload("births.csv", content.encode() if isinstance(content, str) else content)
    return read_records(read_table(upload, BIRTHS.expecting(choices or {})), choices)


def rows(read):
    return sorted((record.place, record.first_year, record.years, record.births) for record in read.records)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("un", [(1_980_000, 5_180_000)]),
        ("eurostat", [(1980, 5180)]),
        ("ages-across", [(1000, 3500)]),
        ("years-across", [(1980, 5180), (1990, 5215)]),
        ("sex-codes", [(1980, 5180)]),
        ("words", [(1980, 5180)]),
        ("not-stated", [(1980, 5180)]),
        ("dates", [(2000, 5320)]),
    ],
)
def test_sample_pyramids(name, counts):
    read = read_pyramids(open_table(SAMPLES / f"pyramid-{name}.csv"))
    assert [record.counts for record in read.records] == counts


def test_percentages_give_estimates_but_no_interval():
    frame = pyramid(SAMPLES / "pyramid-percent.csv", q5=0.1)
    assert frame["itfr"][0] == pytest.approx(7 * 12.2 / 32)
    assert frame.filter(regex="btfr|_low|_high").isna().all(axis=None)
    assert "percentages" in " ".join(frame.attrs["notes"])


def test_the_last_day_of_a_year_takes_the_next_years_life_tables(tmp_path):
    life = [f"{year},{age},{alive}" for year, alive in ((1909, 0.7), (1910, 0.9)) for age in range(6)]
    (tmp_path / "life.csv").write_text("\n".join(["year,age,Lx", *life]))
    text = (SAMPLES / "pyramid-dates.csv").read_text()
    for content, labels in (
        (text, ["1911"]),
        (text.replace("1000,1000", "999,1000", 1), ["1910-12-31", "1911-01-01"]),
    ):
        read = read_pyramids(open_table(Upload("t", content.encode())))
        records = with_mortality(read, life_table=tmp_path / "life.csv").records
        assert {r.label: r.pyramid.q5 for r in records} == pytest.approx(dict.fromkeys(labels, 0.2))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("bastards", [("Alby", 1700, 10, (206, 4)), ("Alby", 1710, 10, (183, 7))]),
        ("by-sex", [("All places", 1850, 1, (98, 5)), ("All places", 1851, 1, (99, 6))]),
        ("old-style", [("Alby", 1741, 1, (20, 1)), ("Alby", 1742, 1, (17, 2))]),
    ],
)
def test_sample_registers(name, expected):
    assert rows(births((SAMPLES / f"births-{name}.csv").read_bytes())) == expected


def test_a_ditto_is_not_a_place():
    assert illegitimacy(SAMPLES / "births-ditto.csv")["place"].tolist() == ["Alby", "Brede", "All places"]


@pytest.mark.parametrize("headings", ["lx_f,Lx_f,lx_b,Lx_b", "LX_F,LX_F,LX,LX", "Lx_f,lx_f,Lx,lx"])
def test_years_lived_are_told_from_survivors(tmp_path, headings):
    text = (SAMPLES / "life-table-both-lx.csv").read_text().replace("lx_f,Lx_f,lx_b,Lx_b", headings)
    (tmp_path / "life.csv").write_text(text)
    tables = read_life_tables(tmp_path / "life.csv")
    assert (tables.female[EVERYONE][1910][1], tables.both[EVERYONE][1910][1]) == (0.97, 0.968)


REGISTERS = {
    "merged parish": "Parish,Year,Christenings,Base born\nAlby,1850,103,5\n,1851,105,6\n,Total,208,11",
    "a parish's total": "Parish,Year,Baptisms,of which bastards\nAlby,1850,103,5\nAlby,1851,105,6\n"
    "Alby total,,208,11",
    "sex unknown": "Parish,Year,Baptisms,Bastard sons,Bastard daughters,Bastards (sex unknown)\n"
    "Alby,1850,103,3,2,\nAlby,1851,105,2,3,1",
    "headings over two rows": "Parish,Year,Legitimate,,Illegitimate,\n,,M,F,M,F\nAlby,1850,50,48,3,2\n"
    "Alby,1851,52,47,6,-",
    "sexes in brackets": "Parish,Year,Baptisms,Bastards (boys),Bastards (girls),Illegitimate (%)\n"
    "Alby,1850,103,3,2,4.9\nAlby,1851,105,2,4,5.7",
    "all baptisms by sex": "Parish,Year,Males,Females,No. of bastards,Burials\nAlby,1850,53,50,5,70\n"
    "Alby,1851,54,51,6,80",
    "a row a sex": "Parish,Year,Sex,Legitimate,Illegitimate\nAlby,1850,M,50,3\nAlby,1850,F,48,2\n"
    "Alby,1850,Total,98,5\nAlby,1851,M,52,2\nAlby,1851,F,47,4",
    "a row a kind": "Parish,Year,Status,Births\nAlby,1850,Legitimate,98\nAlby,1850,Illegitimate,5\n"
    "Alby,1851,Legitimate,99\nAlby,1851,Illegitimate,6",
    "years across": "Parish,Kind,1850,1851,Total\nAlby,Baptisms,103,105,208\nAlby,Bastards,5,6,11",
    "years in headings": "Parish,Baptisms 1850,Bastards 1850,Baptisms 1851,Bastards 1851\nAlby,103,5,105,6",
}


@pytest.mark.parametrize("layout", REGISTERS)
def test_every_layout_of_a_register_gives_the_same_births(layout):
    assert rows(births(REGISTERS[layout])) == TRUTH


def test_a_table_on_its_side_keeps_its_row_of_totals():
    read = births(",1850,1851\nTotal baptisms,103,105\nIllegitimate,5,6")
    assert [row[1:] for row in rows(read)] == [row[1:] for row in TRUTH]


@pytest.mark.parametrize(
    "content",
    [
        "Year,Baptisms,Bastards\nAlby,,\n1850,103,5\n1851,105,6\nBrede,,\n1850,50,1",
        xlsx_bytes(
            {
                "Alby": [["Year", "Baptisms", "Bastards"], [1850, 103, 5], [1851, 105, 6]],
                "Brede": [["Year", "Baptisms", "Bastards"], [1850, 50, 1]],
            }
        ),
    ],
    ids=["subheadings", "sheets"],
)
def test_a_parish_may_be_named_once_for_its_rows(content):
    upload = Upload("t", content.encode() if isinstance(content, str) else content)
    for read in (births(content), births(for_grid(read_table(upload, BIRTHS.known), BIRTHS))):
        assert rows(read) == [*TRUTH, ("Brede", 1850, 1, (49, 1))]
        assert "read as the place: Alby, Brede" in " ".join(read.notes)


@pytest.mark.parametrize(
    ("heading", "texts", "periods"),
    [
        ("Period", ("1700s", "1710's"), [(1700, 10), (1710, 10)]),
        ("Period", ("1600s", "1700s"), [(1600, 100), (1700, 100)]),
        ("Decade", ("1701", "1711"), [(1701, 10), (1711, 10)]),
        ("Anno", ("1699/00", "1700/01"), [(1700, 1), (1701, 1)]),
    ],
)
def test_periods_are_read_and_the_reading_is_stated(heading, texts, periods):
    read = births("\n".join([f"{heading},Baptisms,Bastards", *(f"{text},100,4" for text in texts)]))
    assert [row[1:3] for row in rows(read)] == periods
    assert f"'{texts[0]}' was read as" in " ".join(read.notes)


def test_a_dash_is_no_bastards_unless_the_table_also_writes_zero():
    text = "Year,Baptisms,Bastards\n1850,20,-\n1851,20,{}"
    assert [row[3] for row in rows(births(text.format(1)))] == [(20, 0), (19, 1)]
    assert [row[3] for row in rows(births(text.format(0)))] == [(20, 0)]


def test_a_fault_in_a_wide_table_is_named_where_it_was_written():
    with pytest.raises(InputError, match=r"births.csv, row 2, column '1851': 'lost' is not a number"):
        births(
            REGISTERS["years across"].replace("105", "lost") + "\nBrede,Baptisms,1,1,2\nBrede,Bastards,0,0,0"
        )


@pytest.mark.parametrize(
    "text",
    [
        "Year of marriage,Marriages,1,2\n1939,100,20,30\n1940,200,50,\nTotal,300,70,30",
        "Year of marriage,Marriages,Duration,\n,,1,2\n1939,100,20,30\n1940,200,50,",
        "Cohort,Marriages,1939,1940\n1939,100,20,30\n1940,200,,50",
        "Births per 1000 marriages\nDuration,1939,1940\n1,200,250\n2,300,",
        'cohort,duration,births,marriages\n1939,1,20,100\n,2,30,"\n1940,1,50,200',
    ],
)
def test_every_layout_of_cohorts_gives_the_same_rates(text):
    table = parse_table(text, "t", COHORTS.known)
    for given in (table, parse_table(for_grid(table, COHORTS), "t", COHORTS.known)):
        np.testing.assert_array_equal(read_cohorts(given).rates["All ages"], [[200, 300], [250, np.nan]])


@pytest.mark.parametrize(
    ("command", "text", "options", "column", "value"),
    [
        (
            "illegitimacy",
            "Sogn,Døbte,Slegfred\nAlby,200,10",
            "births=Døbte illegitimate=slegfred",
            "legitimate",
            190,
        ),
        ("illegitimacy", "Births,Total,Bastards\n9,200,10", "births=Total", "legitimate", 190),
        (
            "illegitimacy",
            "A,B,Births\n4,6,200",
            "illegitimate_males=A illegitimate_females=B",
            "legitimate",
            190,
        ),
        (
            "pyramid",
            "Alder,Han,Hun\n0-4,155,145\n15-49,1,600",
            "age=Alder males=Han females=Hun",
            "itfr",
            3.5,
        ),
        ("pyramid", "Børn,W,q5\n300,600,200", "C=Børn q5=", "itfr", 3.5),
        (
            "cohorts",
            "Viet,duration,Født,marriages\n1939,1,20,100",
            "cohort=Viet births=Født",
            "births_per_1000",
            200,
        ),
    ],
)
def test_the_commands_take_a_map(tmp_path, command, text, options, column, value):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    maps = [word for option in options.split() for word in ("--map", option)]
    result = CliRunner().invoke(app, [command, str(tmp_path / "t.csv"), "--format", "json", *maps])
    assert json.loads(result.stdout)[0][column] == value


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"burials": "B"}, "no field 'burials'. The fields are: place, year"),
        ({"births": "C"}, "no column 'C' to read as births"),
        ({"births": "B", "illegitimate": "B"}, "cannot be both"),
        ({"births": "B"}, "--map illegitimate=COLUMN"),
    ],
)
def test_a_map_that_does_not_fit_is_refused(choices, cause):
    with pytest.raises(InputError, match=cause):
        births("A,B\n1,2", choices)


def test_a_choice_made_on_the_page_travels_with_the_table():
    text = "Parish,Births,Døbte,Slegfred\nAlby,9,200,10\n"
    assert not matching(text, BIRTHS).is_enough
    text = with_choice(with_choice(text, "illegitimate", "Slegfred", ""), "births", "Døbte", "Births")
    assert matching(text, BIRTHS).is_enough
    assert births(text).records[0].births == (190, 10)
