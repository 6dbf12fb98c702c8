import json
import math
import shutil

import pytest

import fertility_explorer as fe
from components.pages.areas.page import view
from data.geography.published import is_figures
from data.geography.stored import layout_of, published_areas
from data.library import Library
from data.selection import Selection
from data.selection.resolving import resolve
from tests.areas.invented import write_map
from tests.paths import CHECKS

# Invented figures, under the atlas's headings.
TABLE = """CEN_{year},REGCNTY,REGDIST,SUBDIST,TYPE,TFR,TMFR,TMFR_25,{ratio},F_SMAM,POP_DENS
10101,NORTHSHIRE,UPTON,NEWPORT,MINING,5.5,8.1,5.9,6.5,23.1,2.5
10102,NORTHSHIRE,UPTON,ASHBY,TEXTILE,4.1,7.0,4.8,8.0,26.0,14
20101,SOUTHSHIRE,DOWNTON,NEWPORT,MINING,4.9,7.7,5.4,,24.2,0.4
20102,SOUTHSHIRE,DOWNTON,CRAY,MINING,NA,0,,3.1,0,0.1
"""


@pytest.fixture(scope="module")
def atlas(tmp_path_factory):
    folder = tmp_path_factory.mktemp("atlas")
    for year, ratio in ((1851, "ILEG_RATIO"), (1881, "ILLEG_RATIO")):
        (folder / f"{year}.csv").write_text(TABLE.format(year=year, ratio=ratio), encoding="utf-8")
    made = fe.import_figures(sorted(folder.glob("*.csv")), "atlas", library=folder / "library")
    assert (made.areas, made.years) == (4, (1851, 1881))
    return Library(folder / "library")


def test_the_atlas_headings_are_recognised_and_blanks_stay_missing(atlas):
    areas = published_areas(resolve(atlas, Selection(dataset="atlas"), needs_people=False))
    assert areas["NEWPORT (UPTON)"].figures == {
        **{"tfr": 5.5, "tmfr20": 8.1, "tmfr25": 5.9},
        **{"illegitimacy_ratio": 6.5, "age_at_marriage": 23.1, "POP_DENS": 2.5},
    }
    assert areas["CRAY"].figures == {"illegitimacy_ratio": 3.1, "POP_DENS": 0.1}
    assert atlas.open("atlas").manifest.kind == "published"
    frame = fe.areas("atlas", place_type="mining", library=atlas.folder)
    assert frame.value.tolist() == pytest.approx([math.nan, 5.4, 5.9], nan_ok=True)
    assert frame.smoothed.isna().all()


def test_shapes_are_matched_by_code_and_a_census_is_set_beside(atlas):
    fe.attach_map(
        "atlas",
        write_map(atlas.folder.parent / "m.json", [10101, 10102, 20101.0, 20102]),
        library=atlas.folder,
    )
    shown = view(atlas, Selection(dataset="atlas", year=1851, beside="aarhus", area="ASHBY"))
    blocks = {block.id: block for block in shown.blocks}
    assert list(blocks) == ["answer", "map", "area-curve", "strip", "area-table", "scatter"]
    assert blocks["answer"].title == "In 1851, marital fertility ran from 4.8 to 5.9 across 3 areas."
    assert blocks["strip"].summary.startswith("Aarhus region, 1845 has 5.9, which is above")
    assert all(block.sources[0].mark == "Published figures" for block in shown.blocks)


def test_a_map_that_carries_figures_needs_nothing_else(tmp_path):
    path = write_map(tmp_path / "atlas.geojson", ["A", "B"])
    record = json.loads(path.read_text(encoding="utf-8"))
    for at, feature in enumerate(record["features"]):
        feature["properties"] = {"CEN_1861": at + 1, "SUBDIST": "AB"[at], "TFR": [4.5, None][at]}
    path.write_text(json.dumps(record), encoding="utf-8")
    assert is_figures(path)
    fe.import_figures(path, "atlas", library=tmp_path / "library")
    library = Library(tmp_path / "library")
    assert list(layout_of(library.open("atlas"), 1861).outlines) == ["A", "B"]
    drawn = next(block for block in view(library, Selection(dataset="atlas")).blocks if block.id == "map")
    assert [trace["name"] for trace in drawn.plot["data"] if "fillpattern" in trace] == ["No figure"]


def test_the_atlas_boundaries_of_one_census_serve_only_that_census(atlas, tmp_path):
    shutil.copytree(atlas.folder / "atlas", tmp_path / "library" / "atlas")
    path = write_map(tmp_path / "map.json", [10101, 10102])
    path.write_text(path.read_text(encoding="utf-8").replace("NAME", "CEN_1881"), encoding="utf-8")
    match = fe.attach_map("atlas", path, library=tmp_path / "library").match
    assert (match.year, list(match.paired)) == (1881, ["ASHBY", "NEWPORT (UPTON)"])


def test_the_import_command_tells_figures_from_a_census(tmp_path):
    path = tmp_path / "long.csv"
    path.write_text(
        "Parish,Year,Measure,Value\nA,1851,TFR,4.5\nA,1851,IMR,150\nB,1851,TFR,450\n", encoding="utf-8"
    )
    assert not is_figures(CHECKS / "census.csv")
    fe.import_census(path, "mine", library=tmp_path / "library")
    frame = fe.areas("mine", library=tmp_path / "library")
    assert frame.value.tolist() == [4.5, 450]
    assert [note.startswith("Implausible") for note in frame.note] == [False, True]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("area,TFR\nA,4\n", "row 2: there is no year"),
        ("area,year,TFR\nA,1851,4\nA,1851,5\n", "row 3, column 'TFR': 'A' already has another figure"),
        ("area,year,TFR\nA,1851,four\n", "row 2, column 'TFR': 'four'"),
        ("area,year,TFR\nA,1851,-9\n", "negative"),
        ("year,TFR\n1851,4\n", "a column that names each area"),
    ],
)
def test_a_faulty_table_is_refused_by_row(tmp_path, text, cause):
    (tmp_path / "table.csv").write_text(text, encoding="utf-8")
    with pytest.raises(fe.InputError, match=cause):
        fe.import_figures(tmp_path / "table.csv", "mine", library=tmp_path / "library")
    assert "mine" not in Library(tmp_path / "library").names()
