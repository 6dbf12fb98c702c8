"""Social class and type of place from I-CeM's occupation codes, by the rules in `icem_occupations.toml`."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from data.files.vocabulary import is_missing
from data.importing.planning.values import Unreadable, as_code

PLACE_TYPES = [
    "Agricultural", "Semi-rural", "Mining", "Textile", "Transport", "Other urban", "Semi-professional",
    "Professional",
]  # fmt: skip


@cache
def rules(section: str) -> dict[str, list[int]]:
    """Each label of a section with its codes."""
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    return {
        label: [
            code
            for span in spans.split()
            for code in range(int(span.split("-")[0]), int(span.split("-")[-1]) + 1)
        ]
        for label, spans in tomllib.loads(text)[section].items()
    }


def label_of(section: str, occupation_code: str) -> str | None:
    code = as_code(occupation_code)
    if code is None and not is_missing(occupation_code):
        raise Unreadable("not an occupation code")
    return next((label for label, codes in rules(section).items() if code in codes), None)


def is_farmer(occupation_code: str) -> bool:
    return label_of("farmers", occupation_code) is not None


def type_of_place(workers: Mapping[str, int], persons_an_acre: float | None) -> str | None:
    """The first rule of Populations Past that fits a sub-district's workers aged 15-64, by sector."""
    total = sum(count for sector, count in workers.items() if sector != "general_labour")
    if not total:
        return None
    share = {sector: workers.get(sector, 0) / total for sector in rules("sectors")}
    # Several censuses give no acreage; a large share in farming then stands in for a thin population.
    thinly_peopled = share["farming"] >= 0.25 if persons_an_acre is None else persons_an_acre < 1
    tests = {
        "Textile": share["textiles"] >= 0.25,
        "Mining": share["mining_or_metals"] >= 0.30,
        "Professional": share["professions"] >= 0.075 and share["services"] >= 0.30,
        "Agricultural": share["farming"] >= 0.05 and thinly_peopled,
        "Semi-rural": share["farming"] >= 0.05,
        "Transport": share["transport"] >= 0.15,
        "Semi-professional": share["professions"] >= 0.075,
    }
    return next((label for label, fits in tests.items() if fits), "Other urban")
