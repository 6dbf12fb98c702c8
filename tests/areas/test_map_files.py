import json
import random

import numpy as np
import pytest
import shapely

from data.geography import matching
from data.geography.layout import lay_out
from data.geography.matching import MapOptions, match_areas, read_layers
from data.geography.simplifying import MOST_POINTS_DRAWN
from estimators.errors import InputError
from tests.areas import map_files
from tests.areas.invented import area_names, write_map
from tests.areas.map_files import NAMES
from tests.paths import OUTSIDE, needs_outside

FORMATS = {
    "geojson": map_files.geojson,
    "topojson": map_files.topojson,
    "geopackage": map_files.geopackage,
    "shapefile": map_files.zipped_shapefile,
    "utf-8 shapefile": lambda: map_files.zipped_shapefile("utf-8"),
}


@pytest.fixture
def matched(tmp_path):
    def match(content, areas=NAMES, **options):
        path = tmp_path / "map.dat"
        path.write_bytes(content)
        return match_areas(areas, {}, read_layers(path, path.name), MapOptions(**options))

    return match


def layout_of(match):
    return lay_out([(row["area"], row["label"], row["wkt"]) for row in match.rows])


@pytest.mark.parametrize("kind", FORMATS)
def test_each_format_puts_the_same_squares_in_the_same_place(matched, kind):
    match = matched(FORMATS[kind]())
    assert match.paired == dict(zip(NAMES, NAMES, strict=True))
    # The Ordnance Survey's guide to coordinate systems has this point at 52°39'28.8"N, 1°42'57.8"E.
    centre = shapely.from_wkt(match.rows[0]["wkt"]).centroid
    assert (centre.x, centre.y) == pytest.approx((1.71606, 52.65799), abs=2e-4)
    centres = layout_of(match).centres
    assert np.hypot(*np.subtract(centres[NAMES[0]], centres[NAMES[2]])) == pytest.approx(4, rel=0.01)


def test_a_grid_that_is_not_named_is_drawn_without_a_scale_until_it_is(matched):
    content = map_files.geojson(crs="")
    assert not layout_of(matched(content)).is_in_km
    assert "no scale bar" in matched(content).notes[0]
    assert layout_of(matched(content, crs="27700")).is_in_km
    with pytest.raises(InputError, match="projection 'EPSG:1' "):
        matched(content, crs="EPSG:1")


def test_a_table_of_places_becomes_cells_that_do_not_overlap(matched):
    table = "Place;Latitude;Longitude\nA;52,5;1,5 W\nB;52°33'N;-1,5\nC;52,55;-1,5\nD;0;0\nE;;\n"
    match = matched(table.encode(), areas=tuple("ABCDE"))
    assert [row["wkt"] for row in match.rows] == ["POINT (-1.5 52.5)", *["POINT (-1.5 52.55)"] * 2]
    assert list(match.areas_left) == ["D", "E"]
    layout = layout_of(match)
    cells = [shapely.Polygon(list(zip(x[:-1], y[:-1], strict=True))) for x, y in layout.outlines.values()]
    assert layout.is_approximate
    assert shapely.union_all(cells).area == pytest.approx(sum(cell.area for cell in cells), rel=1e-3)
    assert all(
        cell.contains(shapely.Point(at)) for cell, at in zip(cells, layout.centres.values(), strict=True)
    )


@pytest.mark.parametrize(
    "places", ["A,52,1", "A,52,1\nB,52,1", "A,52,1\nB,53,1\nC,54,1", "A,-17,179.9\nB,-17,-179.9"]
)
def test_awkward_sets_of_points_each_get_a_cell(matched, places):
    names = [line[0] for line in places.split()]
    layout = layout_of(matched(f"name,lat,lon\n{places}\n".encode(), areas=names))
    assert all(len(layout.outlines[name][0]) > 3 for name in names)
    assert layout.box[2] - layout.box[0] < 400


def test_rings_are_mended_and_holes_are_kept(matched):
    outer, hole, sliver = (
        [[0, 0], [0, 4], [4, 4], [4, 0]],
        [[1, 1], [1, 3], [3, 3], [3, 1]],
        [[5, 5], [6, 6], [5, 5]],
    )
    geometries = {
        "ring": {"type": "MultiPolygon", "coordinates": [[sliver], [hole, outer]]},
        "bow": {"type": "Polygon", "coordinates": [[[5, 0, 9], [7, 2, 9], [7, 0, 9], [5, 2, 9], [5, 0, 9]]]},
        "none": None,
    }
    features = [{"properties": {"n": name}, "geometry": geometry} for name, geometry in geometries.items()]
    match = matched(json.dumps({"features": features}).encode(), areas=list(geometries))
    assert [shapely.from_wkt(row["wkt"]).area for row in match.rows] == [12, 2]
    assert match.notes == ("These have a name and nothing to draw: none.",)


def test_large_shapes_are_simplified_and_none_is_lost(matched, tmp_path):
    names = area_names(100)
    match = matched(write_map(tmp_path / "fine.json", names, corners=1000).read_bytes(), areas=names)
    shapes = shapely.from_wkt([row["wkt"] for row in match.rows])
    assert shapely.get_num_coordinates(shapes).sum() < MOST_POINTS_DRAWN / 4
    assert shapely.area(shapes) == pytest.approx(np.full(100, 0.94 * 0.075 * 0.045), rel=0.02)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (map_files.geojson()[:300], "cut short at line 1"),
        (b'{"rows": []}', "neither GeoJSON"),
        (b'{"features": [{"geometry": {"type": "Polygon", "coordinates": "x"}}]}', "is damaged"),
        (map_files.geojson([shapely.LineString([(0, 0), (1, 1)])], ["Road"]), "no areas or points"),
        (map_files.zipped_shapefile(endings=("shp",)), "only part of a shapefile"),
        (map_files.geopackage()[:5000], "is damaged"),
        (b"name,lat,lon\nCaister,152,1\n", "row 2, column 'lat'"),
        (b"name,people\nCaister,5\n", "needs the columns 'latitude'"),
        (b"", "empty"),
        (b"%PDF-1.4", "map.dat"),
    ],
    ids=range(10),
)
def test_a_bad_file_is_refused_in_a_sentence(matched, content, cause):
    with pytest.raises(InputError, match=cause):
        matched(content)


def test_an_oversized_file_is_refused(matched, monkeypatch):
    monkeypatch.setattr(matching, "LARGEST_MAP", 100)
    with pytest.raises(InputError, match="the limit for a map is 100 bytes"):
        matched(map_files.geojson())


@pytest.mark.parametrize("kind", ["geojson", "topojson", "geopackage"])
def test_a_damaged_file_is_read_or_refused_and_never_crashes(matched, kind):
    rng, refused = random.Random(1), 0
    for _ in range(40):
        content = bytearray(FORMATS[kind]())
        for at in rng.sample([at for at, byte in enumerate(content) if byte], 2):
            content[at] = rng.choice(b"09e-[]")
        try:
            layout_of(matched(bytes(content)))
        except InputError:
            refused += 1
    assert refused


@needs_outside
def test_the_historic_counties_have_their_true_size():
    path = OUTSIDE / "boundaries" / "uk-historic-counties.geojson"
    match = match_areas(["RUTLAND", "Co. Durham", "Yorks"], {}, read_layers(path, path.name), MapOptions())
    x, y = layout_of(match).outlines["RUTLAND"]
    # Rutland has about 97,300 acres, or 394 square kilometres.
    assert shapely.Polygon(list(zip(x[:-1], y[:-1], strict=True))).area == pytest.approx(394, rel=0.03)
    assert "Co. Durham" in match.paired
    assert list(match.areas_left) == ["Yorks"]
