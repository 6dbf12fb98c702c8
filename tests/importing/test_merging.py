import shutil

import pytest

import fertility_explorer
from data.importing.counting.merging import merge_datasets
from data.library.dataset import Dataset
from data.library.format import CROSS_TABS
from estimators.errors import InputError
from tests.paths import CHECKS


def halves():
    header, *lines = (CHECKS / "census.csv").read_text().splitlines()
    return [
        "\n".join([header, *(line for line in lines if int(line.split(",")[0]) % 2 == odd)]) for odd in (0, 1)
    ]


def test_parts_merge_into_the_dataset_that_one_import_gives(run, library, tmp_path):
    mortality = {"life_tables": (str(CHECKS / "life-table.csv"),), "age_shift": -1}
    whole = run(CHECKS / "census.csv", **mortality)
    even, odd = halves()
    run(even, name="even", **mortality)
    run(odd, name="odd", **mortality)
    elsewhere = shutil.move(library / "odd", tmp_path / "from [another] machine")

    report = fertility_explorer.merge(["even", elsewhere], "both", library=library)
    merged = Dataset(library / "both")
    assert {
        name: merged.query(f"FROM {name} ORDER BY ALL").fetchall() for name in CROSS_TABS
    } == whole.cross_tabs()
    assert merged.manifest.mortality == whole.dataset.manifest.mortality
    for key in ("persons", "households", "rejected_rows", "linked_under_5", "years", "wives"):
        assert report[key] == whole.dataset.manifest.import_report[key]


def test_labels_that_differ_in_case_become_one(run, library):
    even, odd = halves()
    run(even, name="even")
    run(odd.replace("Mining", "MINING"), name="odd")
    merge_datasets(["even", "odd"], "both", library)
    assert sorted(label.lower() for label in Dataset(library / "both").labels("place_type")) == sorted(
        label.lower() for label in Dataset(library / "even").labels("place_type")
    )


def test_other_years_may_have_other_mortality_but_one_year_may_not(run, library):
    even, odd = halves()
    run(even, name="a", q5=0.2)
    run(odd, name="later", year=1921)
    assert merge_datasets(["a", "later"], "years", library).mortality.keys() == {"1911"}
    for name, q5 in (("higher", 0.3), ("none", None)):
        run(odd, name=name, q5=q5)
        with pytest.raises(InputError, match="differ in their mortality for 1911"):
            merge_datasets(["a", name], "both", library)
    assert not (library / "both").exists()


def test_what_cannot_be_merged_is_refused(run, library):
    even, odd = halves()
    run(even, name="a")
    run(odd, name="made-up", kind="simulated")
    run(odd, name="broken")
    (library / "broken" / "wives.parquet").write_bytes(b"")
    cases = {"a": "count twice", "made-up": "simulated", "broken": "damaged", "absent": "neither a dataset"}
    for other, message in cases.items():
        with pytest.raises(InputError, match=message):
            merge_datasets(["a", other], "both", library)
