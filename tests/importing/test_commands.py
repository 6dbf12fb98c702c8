import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from data.importing.settings import ImportSettings
from data.library.format import Source, read_manifest
from estimators.errors import InputError
from fertility_explorer.cli import app

CENSUS = """hus,Relation,Stand,Sex,Age,Town
1,Head,gm,1,35,Aby
1,Wife,gm,2,30,Aby
1,Son,,1,2,Aby
1,Son,,1,x,Aby
"""


@pytest.fixture
def invoke(tmp_path, library, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "census.csv").write_text(CENSUS)
    (tmp_path / "types.csv").write_text("Town,place_type\nAby,Port\n")

    def invoke(line):
        return CliRunner().invoke(app, [*line.split(), "--library", str(library)], catch_exceptions=False)

    return invoke


def test_import_saves_settings_that_give_the_same_again(invoke, tmp_path, library):
    (tmp_path / "saved").mkdir()
    first = invoke(
        "import census.csv --name a --year 1901 --map household=hus --map marital_status=Stand --meaning "
        "sex:1=M --meaning sex:2=F --meaning marital_status:gm=married --lookup place_type=types.csv --q5 "
        "0.2 --title Aby --links links.csv --save-settings saved/s.json --memory-limit 200MB --format json"
    )
    report = json.loads(first.stdout)
    counts = ("persons", "households", "rejected_rows", "children_under_5", "linked_under_5")
    assert [report[key] for key in counts] == [3, 1, 1, 1, 1]
    assert all(warning in first.stderr for warning in report["warnings"])
    assert (tmp_path / "links.csv").read_text().splitlines()[0] == "household,person,mother,spouse,rule"
    assert json.loads((tmp_path / "saved" / "s.json").read_text())["lookups"] == {
        "place_type": "../types.csv"
    }

    with pytest.raises(InputError, match="already a dataset"):
        invoke("import census.csv --settings saved/s.json")
    second = invoke("import census.csv --settings saved/s.json --name b")
    assert "3 persons in 1 household" in second.stdout
    assert read_manifest(library / "b").resources == read_manifest(library / "a").resources

    invoke("import census.csv --settings saved/s.json --name b --year 1911 --replace")
    invoke("merge a b --name both")
    assert read_manifest(library / "both").import_report["years"].keys() == {"1901", "1911"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "Give the dataset a name"),
        ("--name a --map age", "FIELD=COLUMN"),
        ("--name a --meaning sex:1", "FIELD:TEXT=VALUE"),
        ("--name a --links census.csv", "would be overwritten"),
        ("--name a --links nowhere/links.csv", "folder that exists"),
        ("--name a --memory-limit lots", "amount of memory"),
        ("--name a --language klingon", "no vocabulary"),
        ("--name ../a", "cannot name a dataset"),
        ("--settings absent.json", "cannot be read"),
        ("--settings census.csv", "not JSON"),
    ],
)
def test_mistakes_get_a_sentence(invoke, options, message):
    with pytest.raises(InputError, match=message):
        invoke(f"import census.csv {options}")


def test_settings_survive_json_and_lose_their_folders():
    settings = ImportSettings(
        "a", 1911, columns={"household": ["x", "y"]}, sources=(Source("Book"),), notes=("A",)
    )
    assert ImportSettings.from_json(settings.to_json()) == settings
    assert "private" not in ImportSettings("a", life_tables=("/private/table.csv",)).to_json()


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["title", "x"]), inner, max_size=2)
    ),
    max_leaves=4,
)


@given(st.sampled_from(list(ImportSettings.__dataclass_fields__)), JSON)
def test_any_saved_setting_is_taken_or_refused_by_name(key, value):
    try:
        settings = ImportSettings.from_json(json.dumps({key: value}))
    except InputError as error:
        assert key in str(error)
    else:
        assert key in json.loads(settings.to_json())
