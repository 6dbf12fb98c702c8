"""Marking the words that explain themselves. assets/glossary.js shows a marked word's meaning."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from markupsafe import Markup, escape

from estimators.own_children.variants import MARITAL_VARIANTS, VARIANTS

_MARK = '<span class="term" tabindex="0" data-meaning="{}">{}</span>'
# A word inside one of these is a control already, or is not prose. Any other tag is skipped by itself.
_MARKUP = r"<(?P<tag>a|button|summary|code|pre|math|dl)\b.*?</(?P=tag)>|<span class=.term.*?</span>|<[^>]*>"
_END_OF_WORD = r"(?![\w+]|\.\w)"
# A label from a user's table can be far longer, and would be slow to search and large to remember.
_LONGEST_SEARCHED = 15_000


@dataclass(frozen=True)
class GlossaryTerm:
    name: str
    meaning: str
    pattern: str  # How it is written in a text.


def _spelling(name: str) -> str:
    """An abbreviation as it is; a word in the plural too, or at the start of a sentence."""
    return (
        f"[{name[0].upper()}{name[0]}]{re.escape(name[1:])}s?" if name.islower() else f"{re.escape(name)}s?"
    )


@cache
def terms() -> tuple[GlossaryTerm, ...]:
    """In alphabetical order."""
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    found = [
        GlossaryTerm(name, meaning, entries["patterns"].get(name) or _spelling(name))
        for name, meaning in entries["terms"].items()
    ]
    for name in MARITAL_VARIANTS:
        variant, word = VARIANTS[name], "(?:[Vv]ariant )?" if "." in name else "[Vv]ariant "
        meaning = f"{variant.title.capitalize()}. {variant.sentence} {variant.caution}".strip()
        found.append(GlossaryTerm(f"variant {name}", meaning, word + re.escape(name)))
    return tuple(sorted(found, key=lambda term: term.name.casefold()))


@cache
def _finders() -> tuple[re.Pattern[str], re.Pattern[str]]:
    """One finds the words, and the other says which term each is. Named groups would slow the search."""
    longest_first = sorted(enumerate(terms()), key=lambda item: -len(item[1].name))
    unnamed = "|".join(term.pattern for _, term in longest_first)
    named = "|".join(f"(?P<t{index}>{term.pattern})" for index, term in longest_first)
    search = re.compile(rf"{_MARKUP}|(?<![\w./-])(?:{unnamed}){_END_OF_WORD}", re.DOTALL)
    return search, re.compile(f"(?:{named}){_END_OF_WORD}")


@lru_cache(maxsize=2048)
def _found_in(html: str) -> tuple[tuple[GlossaryTerm, int, int], ...]:
    search, name = _finders()
    words = (name.match(html, found.start()) for found in search.finditer(html))
    return tuple(
        (terms()[int(word.lastgroup[1:])], *word.span()) for word in words if word and word.lastgroup
    )


def explained(text: str, already: set[str] | None = None) -> Markup:
    """The text as HTML, with the first use of each term marked. Several texts may share `already`."""
    escaped = escape(text)
    html, marked = str(escaped), set() if already is None else already
    parts, done = [], 0
    for term, start, end in _found_in(html) if len(html) <= _LONGEST_SEARCHED else ():
        if term.name not in marked:
            marked.add(term.name)
            parts += [html[done:start], _MARK.format(escape(term.meaning), html[start:end])]
            done = end
    return Markup("".join([*parts, html[done:]])) if parts else escaped
