import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markupsafe import Markup, escape

from components.glossary import explained, terms
from components.pages import PAGES
from components.shell.address import Address
from components.shell.markup import shown_table
from components.view import Figure, Table

_ABBREVIATION = re.compile(r"\b(?:\w*[A-Z]\w*[A-Z]\w*|[a-z]+[A-Z]\w*|[A-Za-z]+\d\w*|I[ghm]\b|R²)")
_NOT_ABBREVIATIONS = re.compile(r"[IVX]+|McNeil")  # The numbers of Taylor's tables, and a name.


def marked(text):
    return re.findall(r'<span class="term"[^>]*>(.*?)</span>', explained(text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("The TFR, and the TFR again; TMFR20 and TMFR25.", ["TFR", "TMFR20", "TMFR25"]),
        ("iTFR+ is iTFR raised, like xTFR+.", ["iTFR+", "iTFR", "xTFR+"]),
        ("Variant E.std, variant E. Then B.exact.", ["Variant E.std", "variant E", "B.exact"]),
        ("Cohorts and a cohort", ["Cohorts"]),
        ("If married from 20, 5 m from M or F", []),
        ("If, Ig and Im; M and m", ["If", "Ig", "Im", "M", "m"]),
        ("overexposure in cohorts.csv or my_cohort", []),
        (Markup('<a href="./?x=TFR">TFR</a> <code>SMAM</code> <b title="q5">TFR</b>'), ["TFR"]),
    ],
)
def test_each_term_is_marked_once_and_only_as_a_word(text, words):
    assert marked(text) == words


def test_every_term_finds_its_own_name():
    for term in terms():
        assert f'data-meaning="{escape(term.meaning)}"' in explained(
            {"interval": "95% interval"}.get(term.name, term.name)
        )


@given(
    st.lists(st.sampled_from([*(term.name for term in terms()), *"<>&\"' .", "<script>", "</span>", "&lt;"]))
)
def test_marking_changes_no_text(pieces):
    text = "".join(pieces)
    assert re.sub(r'<span class="term"[^>]*>|</span>', "", explained(text)) == str(escape(text))


def texts_of(view):
    for block in view.blocks:
        yield from (block.title, block.subtitle)
        for note in block.notes:
            if isinstance(note, str):
                yield re.sub(r"<(math|pre|code|dl).*?</\1>|<[^>]*>", " ", note, flags=re.DOTALL)
        if isinstance(block, Figure | Table):
            shown = shown_table(block.rows)
            yield from (*(column.title for column in block.rows.columns), *shown.footnotes)
            yield from (cell.text for row in shown.rows for cell in row)


@pytest.mark.parametrize("route", [route for route in PAGES if route != "/data"])
def test_every_abbreviation_on_a_page_is_in_the_glossary(bundled, route):
    address, unknown = f"{route}?dataset=england-wales-simulated", set()
    for tab in Address.parse(address).view(bundled).tabs or [""]:
        for text in set(texts_of(Address.parse(f"{address}&tab={tab}").view(bundled))):
            unknown |= {word for word in _ABBREVIATION.findall(text) if not marked(word)}
    assert {word for word in unknown if not _NOT_ABBREVIATIONS.fullmatch(word)} == set()
