"""How series stay apart in greyscale. The house colours are equally dark, so shape takes over from hue."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from components.charts.series import Series

SYMBOLS = (
    "circle",
    "square",
    "diamond",
    "triangle-up",
    "triangle-down",
    "cross",
    "star",
    "hexagon",
    "bowtie",
)
_DASHES = (
    "solid",
    "dash",
    "dot",
    "dashdot",
    "longdash",
    "longdashdot",
    "2px,6px",
    "12px,3px,2px,3px,2px,3px",
)
_MOST_SPREAD = 5  # More fills than this are the steps of one scale.
_LIGHTEST_LINE = 175
_DARKEST, _LIGHTEST, _NEARLY_BLACK = 75, 215, 15


def dashes_and_symbols(series: Sequence[Series]) -> dict[int, tuple[str, str]]:
    """By place in the list, for those that are not faint. The main series has first choice of dash."""
    looks: dict[object, tuple[str, str]] = {}
    named = [(at, one) for at, one in enumerate(series) if one.role != "faint"]
    for _, one in sorted(named, key=lambda pair: pair[1].role != "main"):
        taken = [dash for dash, _ in looks.values()]
        dash = next((dash for dash in (one.style.dash, *_DASHES) if dash not in taken), one.style.dash)
        looks.setdefault(one.style, (dash, SYMBOLS[len(looks) % len(SYMBOLS)]))
    return {at: looks[one.style] for at, one in named}


def grey_lines(series: Sequence[Series]) -> dict[str, str]:
    """A grey for each colour, if most have two dashes: the dashes then have a meaning, and must stay."""
    styles = dict.fromkeys(one.style for one in series if one.role != "faint")
    colours = list(dict.fromkeys(style.colour for style in styles))
    if len(styles) < 1.5 * len(colours) or len(colours) < 2:
        return {}
    step = _LIGHTEST_LINE / (len(colours) - 1)
    return {colour: "#" + f"{round(rank * step):02x}" * 3 for rank, colour in enumerate(colours)}


def _hue_and_opacity(colour: str) -> tuple[tuple[float, ...], float]:
    if colour.startswith("#"):
        return tuple(bytes.fromhex(colour[1:])), 1
    *hue, opacity = map(float, re.findall(r"[\d.]+", colour))
    return tuple(hue), opacity


def _lightness(colour: str) -> float:
    (red, green, blue), opacity = _hue_and_opacity(colour)
    return opacity * (0.299 * red + 0.587 * green + 0.114 * blue) + (1 - opacity) * 255


def grey_fills(colours: Iterable[str]) -> dict[str, str]:
    """Evenly spaced greys, by lightness. Beside a scale of one hue, any other hue is nearly black."""
    fills = sorted(set(colours), key=lambda colour: (_lightness(colour), colour))
    levels: dict[str, float] = {}
    if len(fills) > _MOST_SPREAD:
        hue, count = Counter(_hue_and_opacity(fill)[0] for fill in fills).most_common(1)[0]
        if count > len(fills) / 2:
            levels = {fill: _NEARLY_BLACK for fill in fills if _hue_and_opacity(fill)[0] != hue}
    spread = [fill for fill in fills if fill not in levels]
    darkest = _DARKEST + 45 if levels or len(spread) == 1 else _DARKEST
    for rank, fill in enumerate(spread):
        levels[fill] = darkest + (_LIGHTEST - darkest) * rank / max(len(spread) - 1, 1)
    return {fill: "#" + f"{round(level):02x}" * 3 for fill, level in levels.items()}
