"""Colours, dashes and type."""

from dataclasses import dataclass
from typing import Any

Spec = dict[str, Any]

INK, MUTED, GRID = "#1d2733", "#5b6672", "#e6e9ed"
FONT = "'Helvetica Neue', Arial, sans-serif"
# After Okabe and Ito's colour-blind-safe set, darkened so that each can also be read as text on white.
PALETTE = ("#0065a3", "#c04a00", "#00795a", "#a8437c", "#8a6500", "#2a7f9e", "#5d3a9b", "#4d4d4d")
BLUE, ORANGE, GREEN, PINK, GOLD, SKY, PURPLE, GREY = PALETTE
WINE = "#7a1f2b"
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
FONT_SIZE = 13


@dataclass(frozen=True)
class Style:
    colour: str
    dash: str = "solid"


VARIANT_STYLES = {
    "overall": Style(GREY, "longdashdot"),
    "A": Style(PINK, "dashdot"),
    "B": Style(GOLD, "longdash"),
    "B.exact": Style(PURPLE, "2px,2px,8px,2px,2px,6px"),
    "C": Style(ORANGE, "dot"),
    "D": Style(WINE, "14px,3px,3px,3px"),
    "E": Style(GREEN, "dash"),
    "E.std": Style(SKY, "4px,3px"),
    "F": Style(BLUE),
}
TRUTH_STYLE = Style("#000000")


def group_style(index: int) -> Style:
    """The style of a dataset's nth place type, class or year."""
    return Style(PALETTE[index % len(PALETTE)], _DASHES[(index // 4) % len(_DASHES)])


def tint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.lstrip("#"))
    return f"rgba({red},{green},{blue},{opacity:.2f})"
