import json
import random

import pandas as pd
import pytest

import fertility_explorer
from benchmarks.import_baselines import count_with_pandas, differences
from data.importing.counting import tabulation
from data.importing.reading import households, scanning, scratch, staging
from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.simulation.chunks import simulate_records
from data.simulation.world import make_world
from estimators.errors import InputError
from tests.paths import CHECKS

HEADER = "household,person,sex,age,marital_status,mother,spouse"
FAMILY = f"""{HEADER}
    1,1,M,35,married,0,2
    1,2,F,30,married,0,1
    1,3,F,2,single,2,0"""


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    path = tmp_path_factory.mktemp("simulated") / "simulated.csv"
    tables = simulate_records(make_world(1911), 12_000, 1)
    pd.concat(table.to_pandas(types_mapper=pd.ArrowDtype) for table in tables).to_csv(path, index=False)
    return path


def test_every_expected_total_through_import_and_estimate(run, library):
    imported = run(CHECKS / "census.csv", year=None, life_tables=(str(CHECKS / "life-table.csv"),))
    assert imported.dataset.years == (1900,)
    assert imported.warns("no census year")
    expected = pd.read_csv(CHECKS / "expected.csv", keep_default_na=False)
    assert len(expected) > 30
    for row in expected.itertuples():
        groups = {name: getattr(row, name) for name in ("place_type", "social_class") if getattr(row, name)}
        found = fertility_explorer.estimate(
            imported.report.name, library=library, variant=[row.variant], **groups
        )
        totals = found.set_index("measure").value
        assert (totals["tmfr20"], totals["tmfr25"]) == pytest.approx((row.tmfr20, row.tmfr25), abs=1e-5)


def test_counts_equal_those_of_pandas_and_are_marked_simulated(run, simulated):
    imported = run(simulated)
    assert differences(count_with_pandas(simulated), imported.dataset.folder) == []
    assert imported.dataset.manifest.kind == "simulated"
    assert imported.report.unused_pointers == {}


@pytest.mark.parametrize("ignore_pointers", [False, True])
def test_neither_batches_nor_the_order_of_rows_change_the_counts(
    run, simulated, monkeypatch, ignore_pointers
):
    whole = run(simulated, ignore_pointers=ignore_pointers)
    header, *lines = simulated.read_text().splitlines()
    random.Random(1).shuffle(lines)
    monkeypatch.setattr(households, "BATCH_ROWS", 5000)
    # As in a large census, the copy is on disk in many blocks, and the totals are passed on as they grow.
    monkeypatch.setattr(scratch, "_HELD_IN_MEMORY", 1)
    monkeypatch.setattr(scanning, "BLOCK_ROWS", 1900)
    monkeypatch.setattr(staging, "BLOCK_ROWS", 3100)
    monkeypatch.setattr(tabulation, "_MOST_HELD", 3000)
    for source in (simulated, "\n".join([header, *lines])):
        imported = run(source, ignore_pointers=ignore_pointers)
        assert imported.cross_tabs() == whole.cross_tabs()
        assert imported.report.households == whole.report.households
        assert imported.mothers() == whole.mothers()


def test_a_wife_has_her_husbands_class_and_a_child_its_mothers_groups(run):
    imported = run(f"""{HEADER},social_class,place_type,weight,servant
        1,1,M,35,married,0,2,Miners,Town,2,0
        1,2,F,30,married,0,1,Weavers,town,3,1
        1,3,F,2,single,2,0,,Town,5,0
        1,4,F,20,single,0,0,Weavers,TOWN,1,1
        1,5,M,1,single,0,0,Miners,Town,1,1
        2,1,F,40,married,0,0,Weavers,,1,0""")
    assert imported.rows("SELECT social_class, age, n, n2, gap_sum, gap_n FROM wives") == [
        ("Miners", 30, 3, 9, 15, 3)
    ]
    assert imported.rows(
        "SELECT child_age, link, place_type, social_class, mother_age, n FROM children ORDER BY 1"
    ) == [
        (1, "no_mother", "Town", None, None, 1),
        (2, "linked", "Town", "Miners", 30, 5),
    ]
    assert imported.rows(
        "SELECT age, status, social_class, servant FROM people WHERE sex = 'F' AND age > 15 ORDER BY 1"
    ) == [
        (20, "single", None, True),
        (30, "married", "Miners", False),
        (40, "spouse_absent", None, False),
    ]


def test_links_of_implausible_age_and_step_links_are_dropped_and_counted(run):
    imported = run(f"""{HEADER},relationship
        1,1,M,60,married,0,2,Head
        1,2,F,52,married,0,1,Wife
        1,3,F,2,single,2,0,Daughter
        1,4,F,1,single,2,0,Daughter
        1,5,M,4,single,2,0,Adopted son
        1,6,M,3,single,2,0,Stepson
        2,1,F,18,widowed,0,0,Head
        2,2,F,3,single,1,0,Daughter
        2,3,F,4,single,1,0,Daughter
        2,4,F,0,single,1,0,Stepdaughter""")
    assert imported.report.links_under_5 == {"linked": 3, "age_implausible": 2, "step_or_adopted": 2}
    assert imported.mothers() == {("1", "3"): "2", ("1", "6"): "2", ("2", "2"): "1"}


@pytest.mark.parametrize(
    ("answers", "sample"),
    [
        ("10,3,2,1", "kept"),
        ("10,,,", "kept"),
        ("16,3,3,-", "kept"),
        (",3,2,1", "duration_missing"),
        ("17,3,2,1", "age_at_marriage_implausible"),
        ("10,2,3,", "children_inconsistent"),
        ("10,3,1,1", "children_inconsistent"),
    ],
)
def test_a_wifes_sample_passes_to_her_children(run, answers, sample):
    imported = run(f"""{HEADER},years_married,children_born,children_living,children_dead
        1,1,M,35,married,0,2,,,,
        1,2,F,30,married,0,1,{answers}
        1,3,F,2,single,2,0,,,,""")
    assert imported.rows("SELECT sample, mother_sample FROM wives, children") == [(sample, sample)]


def test_bad_pointers_are_counted_and_not_used(run):
    imported = run(f"""{FAMILY}
        1,4,F,1,single,4,0
        1,5,F,1,single,9,0
        1,6,F,1,single,1,0
        1,7,F,1,single,1.6,0
        1,8,F,25,married,0,1
        2,1,F,30,married,0,2
        2,2,F,30,married,0,1
        3,1,F,30,married,0,0
        3,2,M,30,married,0,1""")
    assert imported.report.linked_under_5 == 1
    assert imported.report.unused_pointers == {
        "mother pointers lead to the person themselves": 1,
        "mother pointers lead to nobody in the household": 2,
        "mother pointers lead to someone who is not entered as female": 1,
        "spouse pointers lead to someone of the same sex": 2,
        "spouse pointers lead to someone whose own spouse is another": 1,
    }
    # The pointer on the husband's line alone is enough in household 3.
    assert imported.rows("SELECT sum(n) FROM wives") == [(2,)]


@pytest.mark.parametrize(
    "lines",
    [
        "1,1,M,30,married,0,2 1,2,F,30,married,0,3 1,3,M,30,married,0,4 1,4,F,30,married,0,1",
        "1,1,F,30,married,0,2 1,2,F,30,married,0,1",
        "1,1,F,30,married,0,1",
        "1,1,M,30,married,0,2 1,2,F,30,widowed,0,1",
        "1,1,F,30,married,0,2 2,1,M,30,married,0,0",
        "1,1,F,2,single,2,0 2,1,F,30,single,0,0",
        "1,1,M,30,single,0,0 1,2,F,2,single,1,0",
        "1,1,F,2,single,1,0",
    ],
)
def test_one_bad_pointer_is_found_in_a_file_that_is_otherwise_regular(run, lines):
    imported = run("\n".join([HEADER, *lines.split()]))
    assert imported.report.unused_pointers
    assert (imported.report.wives, imported.report.linked_under_5) == ({}, 0)


def test_pointers_that_mostly_dangle_stop_the_import(run):
    lines = [
        f"{number},{person},F,{age},single,{mother},0"
        for number in range(30)
        for person, age, mother in ((1, 30, 0), (2, 1, 7))
    ]
    with pytest.raises(InputError, match=r"Most pointers .*--ignore-pointers"):
        run("\n".join([HEADER, *lines]))


def test_a_repeated_row_is_rejected_and_a_shared_number_is_not_followed(run):
    imported = run(f"""{FAMILY}
        1,3,F,2,single,2,0
        2,1,F,30,single,0,0
        2,1,F,25,single,0,0
        2,2,M,1,single,1,0""")
    assert [(row["row"], row["reason"]) for row in imported.rejected] == [("5", "repeats an earlier row")]
    assert (imported.report.persons, imported.report.children_under_5, imported.report.linked_under_5) == (
        6,
        2,
        1,
    )
    assert imported.warns("2 persons share a number")


def test_every_row_is_used_or_listed_with_its_number_and_reason(run):
    imported = run(f"""Census of somewhere
        {HEADER},weight
        1,1,M,,married,0,2,1
        1,2,F,30,married,0,1,1

        1,3,F,=Smith(),single,2,0,1
        ,4,F,3,single,2,0,1
        1,5,F,3,single,2,0,-1
        1,6,X,3,Yoked,2,0,1
        2,1,F,-,single,0,0,1
        3,1,F,20,single,0,0,1,extra""")
    assert [(row["row"], row["reason"], row["text"]) for row in imported.rejected] == [
        ("3", "no age", ""),
        ("6", "the age is not a number of years, months, weeks or days", "'=Smith()"),
        ("7", "no household", ""),
        ("8", "the weight is negative", "-1"),
        ("10", "no age", "-"),
        ("11", "more cells than there are columns", ""),
    ]
    report = imported.report
    assert (report.persons, report.rejected_rows, report.files[0]["rows"], report.households) == (2, 6, 8, 1)
    assert report.unrecognised["marital_status"] == {"Yoked": 1}
    # A husband of unknown age is still at home.
    assert imported.rows("SELECT n, gap_n FROM wives") == [(1, 0)]
    stored = (imported.dataset.folder / "datapackage.json").read_text()
    assert "Smith" not in stored
    assert str(imported.dataset.folder.parent.parent) not in stored


def test_households_are_kept_apart_by_year_by_file_and_when_numbers_restart(run):
    other = FAMILY.replace("35", "45").replace("30", "40")
    lines = [line.strip() for text in (FAMILY, other) for line in text.splitlines()[1:]]
    by_year = run(
        "\n".join([f"year,{HEADER}", *(f"{1901 + 10 * (at // 3)},{line}" for at, line in enumerate(lines))])
    )
    restarting = run("\n".join([HEADER, *lines[:3], "2,1,F,70,widowed,0,0", *lines[3:]]))
    for imported in (by_year, restarting, run(FAMILY, other)):
        assert imported.rows("SELECT mother_age FROM children ORDER BY 1") == [(30,), (40,)]
    assert by_year.dataset.years == (1901, 1911)
    assert restarting.warns("identifiers recur")


def test_numbers_too_wide_for_the_first_block_survive_a_sort(run, monkeypatch):
    monkeypatch.setattr(scanning, "BLOCK_ROWS", 2)
    monkeypatch.setattr(staging, "BLOCK_ROWS", 2)
    imported = run(f"""{HEADER}
        1,1,F,30,single,0,0
        2,1,F,25,single,0,0
        1,257,F,40,single,0,0
        2,70000,M,1,single,1,0
        1,5000000000,M,2,single,257,0""")
    assert imported.rows("SELECT child_age, mother_age FROM children ORDER BY 1") == [(1, 25), (2, 40)]
    assert imported.report.unused_pointers == {}


def test_identifiers_may_be_any_text(run):
    imported = run(f"""{HEADER}
        12.1,a,F,30,single,,
        12.1,b,F,2,single, A,-
        12.2,1.0,F,25,single,NA,0
        12.2 ,02,F,2,single,1,0
        12.2,1e300,F,50,single,0,0""")
    assert (imported.report.households, imported.report.linked_under_5, imported.report.unused_pointers) == (
        2,
        2,
        {},
    )


def test_headings_and_labels_are_only_data(run):
    heading, label = "x'); DROP TABLE records; -- {rows}", "O'Neill {0} \\ [*]"
    lines = [f"{line.strip()},{label}" for line in FAMILY.splitlines()[1:]]
    imported = run("\n".join([f"{HEADER},{heading}", *lines]), columns={"area": heading})
    assert imported.dataset.labels("area") == (label,)


def test_warnings_of_no_infants_heaping_and_households_cut_short(run):
    lines = []
    for number in range(240):
        lines += [
            f"{number},1,F,{25 + 5 * (number % 4)},single,0,0",
            f"{number},3,F,{1 + number % 5},single,1,0",
        ]
    census = "\n".join([HEADER, *lines])
    imported = run(census)
    assert all(imported.warns(words) for words in ("no infants", "heavy heaping", "cut short"))
    shifted = run(census, age_shift=-1)
    assert not shifted.warns("no infants")
    assert shifted.report.years["1911"]["age_shift"] == -1
    assert run(CHECKS / "census.csv", q5=0.2).report.warnings == []


def test_a_large_file_with_faults_in_its_middle_is_repaired(run, tmp_path, monkeypatch):
    monkeypatch.setattr("data.files.delimited.ALWAYS_CHECKED_BYTES", 0)
    monkeypatch.setattr("data.files.delimited.SAMPLE_BYTES", 80_000)
    lines = (CHECKS / "census.csv").read_bytes().splitlines()
    for stray, blank_rows in ((b",,,,,,,,,", 1), (b"Page 2", 0)):
        path = tmp_path / "large.csv"
        path.write_bytes(
            b"\n".join([*lines[:9000], stray, b"", b"99999,1,F,old,single,0,0,,,", *lines[9000:]])
        )
        imported = run(path)
        assert imported.report.persons == len(lines) - 1
        assert imported.report.skipped_rows["blank row"] >= blank_rows
        assert [row["row"] for row in imported.rejected] == ["9003"]


@pytest.mark.parametrize(
    ("sources", "settings", "message"),
    [
        (["household,person,sex,mother\n1,1,F,0"], {}, "known to hold: age"),
        ([FAMILY.replace(",F,", ",2,").replace(",M,", ",1,")], {}, "--meaning sex:2="),
        ([FAMILY], {"columns": {"area": "parish"}}, "no column 'parish'"),
        ([FAMILY], {"columns": {"colour": "sex"}}, "no field 'colour'"),
        ([FAMILY], {"meanings": {"sex": {"1": "yes"}}}, "cannot mean"),
        ([FAMILY], {"layout": "ledger"}, "no layout"),
        ([FAMILY], {"ignore_pointers": True}, "known to hold: relationship"),
        ([FAMILY], {"year": 11}, "not a census year"),
        ([FAMILY.replace("    1,", "1.23457E+11,")], {}, "rounded the identifiers"),
        ([FAMILY, FAMILY], {}, "count twice"),
        ([f"{HEADER}\n1,1,F,,single,0,0"], {}, "No row could be used: no age"),
        ([f"{HEADER},Age\n1,1,F,20,single,0,0,30"], {}, "two columns headed 'age'"),
        (
            ["\n".join([f"{HEADER},social_class", *(f"{n},1,M,30,single,0,0,c{n}" for n in range(101))])],
            {},
            "limit is 100",
        ),
    ],
)
def test_a_refusal_says_why_and_leaves_nothing(run, library, sources, settings, message):
    with pytest.raises(InputError, match=message):
        run(*sources, **settings)
    assert list(library.glob("*")) == []


def test_progress_rises_to_one_and_can_cancel(library):
    shares = []
    import_census(
        [CHECKS / "census.csv"], ImportSettings("done"), library, lambda share, step: shares.append(share)
    )
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def cancel(share, step):
        if share > 0.5:
            raise KeyboardInterrupt

    before = json.loads((library / "done" / "datapackage.json").read_text())
    with pytest.raises(KeyboardInterrupt):
        import_census([CHECKS / "census.csv"], ImportSettings("done", 1911), library, cancel, replace=True)
    assert [path.name for path in library.iterdir()] == ["done"]
    assert json.loads((library / "done" / "datapackage.json").read_text()) == before
