"""Map files that are sound, but unusual."""

import json
import struct

import numpy as np
import pytest

from data.files.boundaries import json_formats, layer
from data.files.boundaries.curves import read_curved
from data.geography.matching import MapOptions, match_areas, read_layers
from data.geography.published import import_figures
from estimators.errors import InputError
from tests.paths import FIXTURES

MAPS = FIXTURES / "cases" / "maps"


def first_layer(name):
    return read_layers(MAPS / name, name)[0]


def part(kind, count, body):
    return struct.pack("<BII", 1, kind, count) + body


def line(kind, *points):
    return part(kind, len(points), np.array(points, "<f8").tobytes())


def test_an_area_with_no_sub_district_takes_its_districts_name(tmp_path):
    assert import_figures([MAPS / "atlas-1851.geojson"], "atlas", tmp_path).areas == 4


def test_a_grid_that_is_said_to_be_undefined_is_drawn_without_a_scale():
    match = match_areas(
        ["Quarrow", "Thimbell", "Ravelby"], {}, [first_layer("undefined-crs.gpkg")], MapOptions()
    )
    assert len(match.paired) == 3 and "no scale bar" in match.notes[0]


def test_multisurfaces_mixed_heights_and_code_pages_are_read():
    assert first_layer("multisurface.gpkg").shapes[0].area > 0
    assert first_layer("mixed-2d-3d.geojson").shapes[3].area == 0.5
    assert "Søften" in str(first_layer("code-page-in-dbf.zip").properties)


@pytest.mark.parametrize(
    ("ring", "area"),
    [
        (line(8, (1, 0), (-1, 0), (1, 0)), np.pi),
        (line(8, (1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)), np.pi),
        (part(9, 2, line(8, (1, 0), (0, -1), (0, 1)) + line(2, (0, 1), (0, 0), (1, 0))), 0.75 * np.pi),
        (line(1002, (0, 0, 9), (2, 0, 9), (2, 2, 9), (0, 0, 9)), 2),
    ],
)
def test_arcs_follow_their_circles(ring, area):
    assert read_curved(part(12, 1, part(10, 1, ring))).area == pytest.approx(area, rel=0.03)


@pytest.mark.parametrize("indent", [None, 2])
def test_too_many_points_are_refused_before_they_are_parsed(monkeypatch, indent):
    geometry = {"type": "Polygon", "coordinates": [[[0, 0], [-1, 0], [1.5, 1], [0, 0]]]}
    content = json.dumps({"type": "Feature", "geometry": geometry}, indent=indent).encode()
    monkeypatch.setattr(layer, "MOST_POINTS", 4)
    assert json_formats.read_json(content, "map")
    monkeypatch.setattr(layer, "MOST_POINTS", 3)
    with pytest.raises(InputError, match="over 3 points"):
        json_formats.read_json(content[:-1], "map")  # Parsing would call it cut short.
