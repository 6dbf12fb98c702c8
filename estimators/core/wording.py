"""The one formatter: numbers, estimates and lists as a reader sees them."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from estimators.core.estimate import Estimate

NO_FIGURE = "–"
_TEXTS_KEPT = 4096  # Hover texts are many, and much the same from one click to the next.


def number_text(number: float, format: str) -> str:
    """With a true minus sign, and none on a zero.

    >>> number_text(-1.26, ".1f"), number_text(-0.004, "+.2f"), number_text(math.nan, ".1f")
    ('−1.3', '+0.00', '–')
    """
    if not math.isfinite(number):
        return NO_FIGURE
    text = f"{number:{format}}"
    if text.startswith("-") and not text.strip("-0.,%"):
        text = f"{0.0:{format}}"
    return text.replace("-", "−")


def fitting_format(estimate: Estimate) -> str:
    """One decimal, or two if it would mislead without the second."""
    is_fine = estimate.upper - estimate.lower < 0.2 or any(
        abs(number) < 0.05 for number in (estimate.value, estimate.lower, estimate.upper)
    )
    return ".2f" if is_fine else ".1f"


def finer(format: str) -> str:
    """With one decimal more."""
    return re.sub(r"(?<=\.)\d", lambda digit: str(int(digit[0]) + 1), format)


def interval_text(estimate: Estimate, format: str, sign: str = "") -> str:
    """Such as "5.8 to 6.1"; empty if it has no interval. `sign` follows each number, as "%" does."""
    if not estimate.has_interval:
        return ""
    return f"{number_text(estimate.lower, format)}{sign} to {number_text(estimate.upper, format)}{sign}"


def estimate_text(estimate: Estimate, format: str = "", unit: str = "") -> str:
    """A value, its unit and its interval. The format is by default the one that fits.

    >>> estimate_text(Estimate(5.93, 5.77, 6.1), unit="children")
    '5.9 children (5.8 to 6.1)'
    >>> estimate_text(Estimate(41.2, 35.0, 47.7), ".0f", "% of women")
    '41% of women (35% to 48%)'
    >>> estimate_text(Estimate(4.81, 4.79, 4.83), ".1f")
    '4.81 (4.79 to 4.83)'
    """
    figures = float(estimate.value), float(estimate.lower), float(estimate.upper)
    return _figures_text(figures, format or fitting_format(estimate), unit)


@lru_cache(_TEXTS_KEPT)
def _figures_text(figures: tuple[float, float, float], format: str, unit: str) -> str:
    estimate = Estimate(*figures)
    # Ends that read alike would claim that the figure is certain.
    if estimate.lower < estimate.upper and f"{estimate.lower:{format}}" == f"{estimate.upper:{format}}":
        format = finer(format)
    sign = "%" if unit.startswith("%") else ""
    value = number_text(estimate.value, format) + sign
    interval = interval_text(estimate, format, sign)
    return joined(value, unit.removeprefix("%").strip(), f"({interval})" if interval else "")


def joined(*parts: str | None) -> str:
    """Those that are not empty, with a space between each."""
    return " ".join(part for part in parts if part)


def capitalised(text: str) -> str:
    """To begin a sentence. An abbreviation keeps its own case.

    >>> capitalised("age 20"), capitalised("bTFR, 1911"), capitalised("q5")
    ('Age 20', 'bTFR, 1911', 'q5')
    """
    return text if re.match(r"[a-z][A-Z\d]", text) else text[:1].upper() + text[1:]


def plural(count: float, one: str, many: str = "") -> str:
    return one if round(count) == 1 else many or f"{one}s"


def counted(count: float, one: str, many: str = "") -> str:
    """
    >>> counted(5063.4, "wife", "wives"), counted(1, "area")
    ('5,063 wives', '1 area')
    """
    return f"{count:,.0f} {plural(count, one, many)}"


def with_and(items: Iterable[str]) -> str:
    """Such as "a, b and c"."""
    words = list(items)
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def listed(items: Sequence[object], most: int = 7) -> str:
    """Such as "a, b, c and 4 more"."""
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


@lru_cache(_TEXTS_KEPT)
def dashed(span: str) -> str:
    """A span such as "20-24", with a printer's dash."""
    return re.sub(r"(?<=\d)-", "–", span)


def shortened(text: str, longest: int = 24) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"
