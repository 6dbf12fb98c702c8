"""Whatever colour tells apart in a figure, greyscale must too. test_every_page.py tries every figure."""

import re
from itertools import combinations, repeat
from typing import NamedTuple

import pytest

from components import plots
from components.shell.address import Address
from components.view import Figure

LEAST_GAP = 25  # Of 255.
LEAST_STEP = 8  # Between the steps of one hue's scale, which lie in their order.
CROWDED = ["/?compare=social_class", "/?compare=year&pinned=area%3DViby", "/cohorts?stack=cohort"]


class Look(NamedTuple):
    colour: str
    grey: float
    shape: tuple


def parts_of(colour):
    if colour == "white":
        return (255, 255, 255), 1
    if colour.startswith("#"):
        return tuple(bytes.fromhex(colour[1:])), 1
    red, green, blue, *opacity = map(float, re.findall(r"[\d.]+", colour))
    return (red, green, blue), (opacity or [1])[0]


def lightness(colour):
    (red, green, blue), opacity = parts_of(colour)
    return opacity * (0.299 * red + 0.587 * green + 0.114 * blue) + (1 - opacity) * 255


def each(value):
    return value if isinstance(value, list) else repeat(value, 1)


def looks_of(trace):
    """As assets/print/grey.js draws it. The points of a trace other than bars are taken as one."""
    changes = trace.get("inGrey", {})
    line, marker = (trace.get(part, {}) | changes.get(part, {}) for part in ("line", "marker"))
    if trace["type"] == "bar":
        pairs = zip(each(trace["marker"]["color"]), each(marker["color"]), strict=False)
        return {Look(own, lightness(grey), ("bar", "pattern" in marker)) for own, grey in pairs}
    mode = trace.get("mode", "")
    if changes.get("visible") is False or trace.get("fill") or not re.search("lines|markers", mode):
        return set()
    dash = line.get("dash", "solid") if "lines" in mode else None
    symbol = next(iter(each(marker.get("symbol", "circle"))), None) if "markers" in mode else None
    own, grey = (
        (trace["line"]["color"], line["color"]) if dash else (trace["marker"]["color"], marker["color"])
    )
    return {Look(own, lightness(grey), (dash, symbol))} if isinstance(own, str) else set()


def confused(plot):
    looks = {look for trace in plot["data"] for look in looks_of(trace)}
    found = []
    for one, other in combinations(sorted(looks, key=repr), 2):
        least = LEAST_STEP if parts_of(one.colour)[0] == parts_of(other.colour)[0] else LEAST_GAP
        if one.colour != other.colour and one.shape == other.shape and abs(one.grey - other.grey) < least:
            found.append((one, other))
    return found + [look for look in looks if look.grey > 255 - LEAST_GAP and look.shape == ("bar", False)]


def test_the_check_finds_two_lines_that_only_hue_tells_apart():
    def plot(dash):
        styles = [plots.Style(plots.ORANGE), plots.Style(plots.GREEN, dash)]
        return {"data": [plots.line([0, 1], [0, 1], "", style) for style in styles]}

    assert confused(plot("solid")) and not confused(plot("dash"))


@pytest.mark.parametrize("address", CROWDED)
def test_many_series_stay_distinct(bundled, address):
    view = Address.parse(address).view(bundled)
    figures = [block for block in view.blocks if isinstance(block, Figure)]
    assert {figure.id: found for figure in figures if (found := confused(figure.plot))} == {}
