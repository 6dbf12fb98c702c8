import csv
import io
import shutil

import pytest
import shapely
from pyproj import Geod
from typer.testing import CliRunner

import fertility_explorer as fe
from data.files.boundaries.layer import Layer
from data.geography.matching import MapOptions, match_areas, match_map, read_layers
from data.geography.names import near_names, same_names
from data.geography.stored import layout_of, map_credit
from data.library import Library
from data.library.zip import add_dataset, export_dataset
from fertility_explorer.cli import app
from tests.areas.invented import area_names, write_map
from tests.paths import OUTSIDE, needs_outside

BOUNDARIES = OUTSIDE / "boundaries"


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Århus Købstad", "AARHUS"),
        ("Alrø", "Alroe Sogn"),
        ("St. Mary's", "Saint Marys CP"),
        ("Newcastle-upon-Tyne", "Newcastle on Tyne"),
        ("Ham, East", "East Ham"),
        ("Warp & Weft", "Warp and Weft"),
        ("Co. Cork", "Cork"),
        ("007", "7"),
    ],
)
def test_spellings_of_one_name_match(ours, theirs):
    assert same_names([ours, "Elsewhere"], ["Another", theirs]) == {ours: theirs}


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (["Parish 11"], ["Parish 12"]),
        (["District 5"], ["5"]),
        (["Ward 1-12"], ["Ward 11-2"]),
        (["Rathmines A"], ["Rathmines B"]),
        (["Kilmore East"], ["Kilmore West"]),
        (["Holme"], ["Holne"]),
        (["Skanderup"], ["Skannerup", "Skandrup"]),
        (["Cork City", "Cork County"], ["Cork"]),
    ],
)
def test_different_places_do_not(ours, theirs):
    assert same_names(ours, theirs) == near_names(ours, theirs) == {}


def layer_of(places):
    """Each place is a name, a county, and how far east its square lies."""
    shapes = [shapely.MultiPolygon([shapely.box(x / 10, 52, (x + 1) / 10, 52.1)]) for *_, x in places]
    return [Layer("map", [{"name": name, "county": county} for name, county, _ in places], shapes)]


def test_parts_are_joined_and_namesakes_are_told_apart():
    places = [("Ashby", "Kent", 0), ("Ashby", "Kent", 1), ("Newport", "Kent", 2), ("Bramling", "Kent", 3)]
    places += [("Cray", "Kent", 4), ("Dale", "Salop", 30), ("Newport", "Salop", 31)]
    areas = ["Ashby", "Newport (Kent)", "Newport, Salop", "Bramlinge", "Crayford", "Dale"]
    match = match_areas(areas, {}, layer_of(places), MapOptions())
    widths = {row["area"]: shapely.from_wkt(row["wkt"]).bounds[::2] for row in match.rows}
    assert widths["Ashby"] == (0, 0.2)
    assert (widths["Newport (Kent)"], widths["Newport, Salop"]) == ((0.2, 0.3), (3.1, 3.2))
    assert match.doubts == {"Bramlinge": "spelt differently"}
    assert (list(match.areas_left), match.places_left) == (["Crayford"], ("Cray",))

    by_hand = match_areas(
        areas, {}, layer_of(places), MapOptions(pairs={"crayford": "CRAY", "Bramlinge": ""})
    )
    assert by_hand.paired["Crayford"] == "Cray"
    assert (list(by_hand.areas_left), by_hand.places_left, by_hand.doubts) == (
        ["Bramlinge"],
        ("Bramling",),
        {},
    )
    with pytest.raises(fe.InputError, match="paired with both"):
        match_areas(areas, {}, layer_of(places), MapOptions(pairs={"Crayford": "Cray", "Dale": "Cray"}))


@needs_outside
def test_on_a_map_of_all_denmark_no_wrong_namesake_is_taken_in_silence(bundled):
    (layer,) = read_layers(BOUNDARIES / "denmark-parishes.topojson", "denmark")
    match = match_map(bundled.open("aarhus"), [layer], MapOptions())
    with (BOUNDARIES / "aarhus-crosswalk.csv").open(encoding="utf-8") as file:
        right = {(row["area"], row["sognekode"]) for row in csv.DictReader(file)}
    parishes, wrong = shapely.STRtree(layer.shapes), set()
    for row in match.rows[: len(match.paired)]:
        inside = parishes.query(shapely.from_wkt(row["wkt"]).point_on_surface(), "within")
        if not any((row["area"], layer.properties[at]["SOGNEKODE"]) in right for at in inside):
            wrong.add(row["area"])
    assert len(match.paired) - len(wrong) >= 105
    assert wrong <= match.doubts.keys()


@needs_outside
def test_the_bundled_centres_lie_near_those_of_1820(bundled):
    points = dict(bundled.open("aarhus").query("SELECT area, wkt FROM shapes").fetchall())
    with (BOUNDARIES / "aarhus-centres-1820.csv").open(encoding="utf-8") as file:
        theirs = {row["area"]: (float(row["long"]), float(row["lat"])) for row in csv.DictReader(file)}
    assert points.keys() == theirs.keys()
    geod = Geod(ellps="WGS84")
    metres = sorted(geod.inv(*shapely.from_wkt(points[area]).coords[0], *theirs[area])[2] for area in points)
    assert metres[len(metres) // 2] < 500
    assert metres[-1] < 5000


def test_aarhus_ships_only_points_and_the_simulated_census_no_map(bundled):
    aarhus = bundled.open("aarhus")
    assert aarhus.query("SELECT bool_and(wkt LIKE 'POINT (%'), count(*) FROM shapes").fetchall() == [
        (True, 114)
    ]
    assert "Geodatastyrelsen" in map_credit(aarhus)
    assert layout_of(bundled.open("england-wales-simulated"), 1911) is None


def test_the_command_lists_both_sides_and_the_map_travels_in_the_zip(invented, tmp_path):
    folder = tmp_path / "library"
    shutil.copytree(invented[0].folder / "shire", folder / "shire")
    path = write_map(tmp_path / "new.geojson", [*area_names(149), "The Parish 150 Marsh", "Sea"])
    command = ["attach-map", "shire", str(path), "--library", str(folder)]
    printed = CliRunner().invoke(app, command).stdout
    assert "149 of 150 areas were found in new.geojson, by its 'NAME'" in printed
    assert 'perhaps --pair "Parish 150=The Parish 150 Marsh"' in printed
    assert "Shapes with no area (2): Sea, The Parish 150 Marsh" in printed
    assert (
        "150 of 150"
        in CliRunner().invoke(app, [*command, "--pair", "Parish 150=The Parish 150 Marsh"]).stdout
    )

    content = io.BytesIO()
    export_dataset(Library(folder).open("shire"), content)
    (tmp_path / "shire.zip").write_bytes(content.getvalue())
    add_dataset(tmp_path / "shire.zip", tmp_path / "colleague")
    received = Library(tmp_path / "colleague").open("shire")
    assert len(layout_of(received, 1881).outlines) == 150
    assert map_credit(received) == "Map: new.geojson"

    with pytest.raises(fe.InputError, match=r"No name in .* is an area of 'shire'"):
        fe.attach_map("shire", write_map(path, ["Sea"]), names="NAME", library=folder)
    assert len(layout_of(Library(folder).open("shire"), 1881).outlines) == 150


def test_a_bundled_dataset_is_copied_and_a_census_can_have_its_own_map(tmp_path):
    path = write_map(tmp_path / "old.geojson", ["Viby", "Odder"])
    assert fe.attach_map("aarhus", path, year=1787, library=tmp_path / "library").dataset == "aarhus-with-map"
    copy = Library(tmp_path / "library").open("aarhus-with-map")
    assert [len(layout_of(copy, year).outlines) for year in (1787, 1801)] == [2, 114]
    assert "Geodatastyrelsen" in map_credit(copy)
