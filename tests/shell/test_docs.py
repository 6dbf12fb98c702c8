"""The manual covers what the program offers, and its links lead somewhere."""

import re

import pytest
from typer.main import get_command

import fertility_explorer as fe
from fertility_explorer.cli import app
from tests.paths import ROOT
from tests.settings_table import settings_table

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def test_every_setting_is_documented_as_declared():
    assert settings_table() in text_of(DOCS / "settings.md"), "run: python -m tests.settings_table"


def test_every_command_and_function_is_documented():
    manual = text_of(DOCS / "api.md")
    assert [name for name in get_command(app).commands if not re.search(f"`{name}[` ]", manual)] == []
    assert [name for name in fe.__all__ if f"`fe.{name}" not in manual] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text_of(PAGES[0])] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings_that_exist(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", text_of(page), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
