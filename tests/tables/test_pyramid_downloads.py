import pytest

from data.readers.pyramids.reading import open_table, read_pyramids, read_typed, table_for_grid
from data.tables.small import Upload
from estimators.errors import InputError
from tests.tables import agencies
from tests.tables.agencies import people

# Each with its populations' names, and their sizes as multiples of the invented one.
DOWNLOADS = {
    "united_nations": {"Norland, 2020": 1, "Isles, The, 2020": 2, "Domland, 2020": 3},
    "united_nations_portal": {"Population by age and sex, Norland, 2020": 1},
    "eurostat": {"XX, 2020": 1, "YY, 2020": 2},
    "eurostat_with_labels": {"XX, 2020": 1},
    "eurostat_tabs": {"XX, 2019": 1, "XX, 2020": 2},
    "ons_workbook": {"E01, Norland, District": 1, "E02, Suthey, District": 2},
    "ons_small_areas": {"Norland 001A, 2021": 1, "Norland 001A, 2022": 2},
    "ons_series": {"Norland, 2021": 1, "Norland, 2022": 2},
    "ons_census": {"Norland": 1},
    "american_survey": {"Everyone": 1},
    "american_survey_by_area": {"04US39, Norland": 1},
    "american_sex_by_age": {"Everyone": 1},
    "american_estimates": {"2020, ESTIMATESBASE": 1, "2020, POPESTIMATE": 2, "2021, POPESTIMATE": 3},
    "american_workbook": {"2020": 1, "2021": 2},
    "american_population_survey": {"Everyone": 1},
    "american_counties": {"Ohio, Norland, 1": 1},
    "india": {f"State - NORLAND (07), {part}": 3 - at for at, part in enumerate(("Total", "Rural", "Urban"))},
    "under_subheadings": {"Everyone": 1},
    "merged_places": {"Alby": 1, "Brede": 2},
    "sexes_over_ages": {"Alby": 1},
}


def read(content, choices=None):
    upload = Upload("t", content.encode() if isinstance(content, str) else content)
    return read_pyramids(open_table(upload, choices), choices)


def counts_of(read):
    return [count for r in read.records for count in (r.pyramid.children, *r.pyramid.women_by_age)]


def by_age(headings, row):
    return "\n".join(
        [
            headings,
            *(row(f"{a}-{a + 4}", people("M", a, a + 5), people("F", a, a + 5)) for a in agencies.GROUPS),
        ]
    )


@pytest.mark.parametrize("name", DOWNLOADS)
def test_a_download_is_read_as_it_comes_on_the_command_line_and_on_the_page(name):
    content, sizes = getattr(agencies, name)(), DOWNLOADS[name]
    spans = [("T", 0), *(("F", age) for age in range(15, 50, 5))]
    truth = [people(sex, age, age + 5, size) for size in sizes.values() for sex, age in spans]
    found = read(content)
    assert [record.label for record in found.records] == list(sizes)
    assert counts_of(found) == pytest.approx(truth)
    assert not any(record.no_counts for record in found.records)
    assert not any("Check them" in note for note in found.notes)
    assert counts_of(read_typed(table_for_grid(Upload("t", content)), None)) == pytest.approx(truth)


@pytest.mark.parametrize(
    ("name", "guess"),
    [
        ("united_nations", "taken to be in thousands"),
        ("american_population_survey", "multiplied by 1,000"),
        ("american_estimates", "1 was read as male and 2 as female. Their sum agrees"),
        ("ons_series", "no totals to check"),
        ("ons_workbook", "sheets were read as the sex"),
        ("american_survey", "'Label (Grouping)' was taken to give the age"),
        ("merged_places", "'Parish' repeat the row above"),
    ],
)
def test_a_guess_is_stated_and_reaches_the_page(name, guess):
    content = getattr(agencies, name)()
    for found in (read(content), read_typed(table_for_grid(Upload("t", content)), None)):
        assert guess in " ".join(found.notes)


@pytest.mark.parametrize(
    "text",
    [
        by_age("age,males (%),females (%)", lambda age, m, f: f"{age},{m // 1000},{f // 1000}"),
        by_age("age,males,females", lambda age, m, f: f"{age},{m // 1000}%,{f // 1000}%"),
        by_age("age,males,females", lambda age, m, f: f"{age},{m / people('T'):.4f},{f / people('T'):.4f}"),
        by_age("age,sex,percent", lambda age, m, f: f"{age},M,{m // 1000}\n{age},F,{f // 1000}"),
        "place,C,W\nAlby,12.5,24.1",
    ],
)
def test_percentages_are_not_taken_for_counts(text):
    assert "percentages" in read(text).records[0].no_counts


@pytest.mark.parametrize("heading", ["Population (thousands)", "population_thousands", "Number ('000)"])
def test_a_heading_may_say_thousands(heading):
    text = by_age(f"age,sex,{heading}", lambda age, m, f: f"{age},M,{m / 1000}\n{age},F,{f / 1000}")
    assert read(text).records[0].counts == (people("T", 0, 5), people("F", 15, 50))


@pytest.mark.parametrize(
    ("codes", "cause"), [((1, 0, 2), "rows coded 0 add up to"), (("Total", 0, 1), "do not show which sex")]
)
def test_sex_codes_that_the_totals_do_not_bear_out_are_refused(codes, cause):
    def rows(age, males, females):
        return "\n".join(
            f"{age},{c},{n}" for c, n in zip(codes, (males + females, males, females), strict=True)
        )

    with pytest.raises(InputError, match=cause):
        read(by_age("age,sex,count", rows))


def test_a_total_that_its_parts_do_not_make_is_reported():
    text = by_age("age,males,females,total", lambda age, m, f: f"{age},{m},{f},{m + f}")
    assert "row 3, column 'total'" in read(text.replace(f",{people('T', 5, 10)}", ",9")).notes[-1]
    assert "row 20, column 'females': the total is 7" in " ".join(read(text + "\n15-49,,7,").notes)


def test_a_population_with_a_gap_does_not_stop_the_others():
    lines = agencies.eurostat().decode().splitlines()
    whole, broken = read("\n".join(line for line in lines if "F,Y20-24,YY" not in line)).records
    assert whole.pyramid and not broken.pyramid
    assert "no row for women aged 20-24" in broken.lacks


def test_persons_are_counted_and_weights_do_not_narrow_the_intervals():
    rows = [f"1900,{n},{50 + n % 2 * 100},{1 + n // 2 % 2},{n // 4}" for n in range(200)]
    [record] = read("\n".join(["YEAR,SERIAL,PERWT,SEX,AGE", *rows, "1900,0,100,2,999"])).records
    assert record.counts == pytest.approx((2000, 7000))
    assert record.weight == pytest.approx(125)


def test_an_unknown_count_is_never_taken_for_a_row_a_person():
    text = by_age("age,sex,antal,andel,kode", lambda age, m, f: f"{age},M,{m},1,7\n{age},F,{f},1,7")
    with pytest.raises(InputError, match="--map count=COLUMN"):
        read(text)
    assert read(text, {"count": "antal"}).records[0].pyramid.children == people("T", 0, 5)


def test_child_mortality_may_be_per_thousand():
    [record] = read("C,W,Deaths per 1000\n300,600,200").records
    assert (record.pyramid.q5, record.cells["Deaths per 1000"]) == (0.2, 200)
    with pytest.raises(InputError, match="Give deaths per 1,000"):
        read("C,W,deaths_per_1000\n300,600,0.2")
