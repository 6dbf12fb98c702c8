"""A caution goes wherever its number goes, and nowhere else."""

import html
import io

import openpyxl
import pytest

from components.pages import PAGES
from components.sharing.captions import caption_of
from components.sharing.report import report_html
from components.sharing.tables import frames_of, table_csv, table_xlsx, tabular_blocks
from components.shell.address import Address
from tests.shell.test_every_page import SECTIONS

BORROWED = "borrowed from Sweden"
SHAREABLE = [section for section in SECTIONS if PAGES[section.partition("?")[0]].is_shareable]
LEFT_OUT = (
    "#births_table=place,year,births,illegitimate,married women,unmarried women,workhouse"
    "%0AA,1851,900,90,5000,4000,yes%0AB,1851,800,30,5000,4000,%0AC,1851,700,30,5000,3000,%0AD,1801,100,5,,,"
)


def exports(page, view, block):
    """The caption is that of a printed figure, an image and a Word table."""
    book = openpyxl.load_workbook(io.BytesIO(table_xlsx(page, view, block)), read_only=True)
    return {
        "caption": " ".join(caption_of(block, view).values()),
        "csv": table_csv(page, view, block).decode("utf-8-sig").replace('""', '"'),
        "xlsx": " ".join(str(cell) for row in book.worksheets[0].values for cell in row),
        "python": " ".join(frames_of(view)[block.id].attrs["remarks"]),
    }


def lacking(library, address, caution, blocks=None):
    parsed = Address.parse(address)
    view = parsed.strict_view(library)
    shown = [block for name, block in tabular_blocks(view).items() if blocks is None or name in blocks]
    assert shown or blocks == set(), address
    lost = [
        (one.id, kind)
        for one in shown
        for kind, text in exports(parsed.page, view, one).items()
        if caution not in text
    ]
    if shown and caution not in html.unescape(report_html(parsed.page, view)).replace("\n", " "):
        lost.append("report")
    return lost


@pytest.mark.parametrize("section", SHAREABLE)
def test_whatever_rests_on_a_borrowed_life_table_says_so_in_every_export(bundled, section):
    address = f"{section}&year=1801"
    usual, other = (
        frames_of(Address.parse(f"{address}{more}").view(bundled)) for more in ("", "&mortality_change=20")
    )
    moved = {name for name, frame in usual.items() if name in other and not frame.equals(other[name])}
    shown = tabular_blocks(Address.parse(address).view(bundled))
    assert lacking(bundled, address, BORROWED, moved & shown.keys()) == []


@pytest.mark.parametrize(
    ("address", "caution"),
    [
        ("/trends?tab=indices", BORROWED),
        ("/?compare=year", BORROWED),
        ("/?pinned=year%3D1801", BORROWED),
        ("/?compare=year", "Coverage changes between censuses"),
        ("/trends?every_area=1", "Coverage changes between censuses"),
        ("/?compare=area", "Showing the largest 12 of 67 groups"),
        ("/illegitimacy", "Beware of workhouses"),
        (f"/illegitimacy{LEFT_OUT}", "Beware of workhouses"),
        (f"/illegitimacy?tab=own{LEFT_OUT}", "Beware of workhouses"),
        (f"/illegitimacy{LEFT_OUT}", "Left out"),
    ],
)
def test_a_caution_reaches_every_export_of_the_view(bundled, address, caution):
    assert lacking(bundled, address, caution) == []


@pytest.mark.parametrize(
    "address", ["/", "/?compare=social_class", "/assumptions", "/areas", "/pyramids?tab=census"]
)
def test_coverage_is_not_mentioned_where_no_years_are_compared(bundled, address):
    view = Address.parse(address).strict_view(bundled)
    assert "Coverage" not in " ".join(
        [*view.cautions, *(text for one in view.blocks for text in one.cautions)]
    )


def test_only_the_figure_that_is_filled_in_says_so(bundled):
    assert lacking(bundled, "/cohorts", "filled in", {"stacks"}) == []
    assert len(lacking(bundled, "/cohorts", "filled in", {"lexis"})) == 4
