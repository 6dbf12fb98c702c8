"""Social class from an occupation in English, by the rules in `occupations.toml`. See docs/classes.md."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from data.files.decoding import detect_encoding
from data.files.paths import reachable
from estimators.errors import InputError

RULES_FILE = Path(__file__).with_suffix(".toml")
FARMERS, INTERMEDIATE, WITH_FARMERS = "Farmers", "2 Intermediate", "2 Intermediate, with farmers"
MODEL_LABELLED = (
    "Social classes are model-labelled from the words of each occupation, after the Registrar General's "
    "scheme of 1911. They are not his own allocation."
)
# "Shoemaker", "shoe-maker" and "shoe maker" are one trade.
_COMPOUND = re.compile(
    r"(?<=\w\w)(maker|keeper|smith|wright|monger|worker|dealer|layer|master|builder|fitter|seller"
    r"|heaver|whipper|trimmer|driver|labourer|weaver|spinner|merchant)$"
)
# What follows these describes the business or the place of work, and would mislead: "employing 3 labourers".
_ASIDE = re.compile(r"\b(?:employing|employs|emp|empl|empg|employg|emply|employer of)\b")
_SECOND_TRADE = re.compile(r"\band\b|&|\+|;")
Phrase = tuple[str, ...]


def _words(text: str, spellings: dict[str, Phrase]) -> Phrase:
    plain = unicodedata.normalize("NFKD", re.sub(r"['’`]", "", text.casefold()))
    words: list[str] = []
    for written in re.findall(r"[^\W\d_]+", "".join(c for c in plain if not unicodedata.combining(c))):
        singular = re.sub(r"men$", "man", re.sub(r"(?<=\w\w[^s])s$", "", written))
        words += spellings.get(written) or spellings.get(singular) or _COMPOUND.sub(r" \1", singular).split()
    return tuple(words)


@dataclass(frozen=True)
class _Rule:
    label: str | None
    words: frozenset[Phrase]
    beside: frozenset[Phrase]
    written: str = ""  # Its words as they were written, if it is one of the user's.

    def fits(self, phrases: set[Phrase]) -> bool:
        return not self.words.isdisjoint(phrases) and (not self.beside or not self.beside.isdisjoint(phrases))


@dataclass(frozen=True)
class OccupationRules:
    classes: list[str]
    _spellings: dict[str, Phrase]
    _rules: list[_Rule]

    def _rule_for(self, text: str) -> _Rule | None:
        trade = _ASIDE.split(text.casefold()[:200])[0]
        # Of two trades the first counts, but "boot and shoe maker" is one.
        for part in dict.fromkeys((_SECOND_TRADE.split(trade)[0], trade)):
            words = _words(part, self._spellings)
            phrases = {words[start:end] for end in range(len(words) + 1) for start in range(end)}
            rule = next((rule for rule in self._rules if rule.fits(phrases)), None)
            if rule and (rule.label or part == trade):
                return rule
        return None

    def class_of(self, text: str) -> str | None:
        rule = self._rule_for(text)
        return rule.label if rule else None

    def is_unoccupied(self, text: str) -> bool:
        """Whether the text is understood, and names no trade."""
        rule = self._rule_for(text)
        return rule is not None and rule.label is None

    def idle_rules(self, texts: Iterable[str]) -> list[str]:
        """The words of each of the user's rules that decides none of these texts."""
        used = set(map(self._rule_for, texts))
        return [rule.written for rule in self._rules if rule.written and rule not in used]


@cache
def _own_file() -> dict[str, Any]:
    return tomllib.loads(RULES_FILE.read_text(encoding="utf-8"))


def _users_file(path: Path) -> dict[str, Any]:
    try:
        content = reachable(path).read_bytes()
        file = tomllib.loads(content.decode(detect_encoding(content, path.name)).removeprefix("\ufeff"))
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check its name and folder.") from error
    except ValueError as error:
        raise InputError(f"{path.name} cannot be read as rules for classes: {error}.") from error
    rules, spellings = file.get("rules"), file.get("spellings", {})
    if not isinstance(rules, list) or not isinstance(spellings, dict) or not _are_texts(spellings):
        raise InputError(f"{path.name} needs a [[rules]] section for each rule, as in docs/classes.md.")
    for number, rule in enumerate(rules, 1):
        is_rule = _are_texts(rule) and {"words"} <= rule.keys() <= {"class", "words", "with"}
        if not is_rule or not isinstance(rule.get("class", ""), str):
            raise InputError(
                f"{path.name}, rule {number}: a rule has `words`, and may have `class` and `with`. Each is "
                "a text in quotation marks, and `words` and `with` may be lists of them."
            )
    return file


def _are_texts(table: object) -> bool:
    return isinstance(table, dict) and all(
        isinstance(text, str)
        for value in table.values()
        for text in (value if isinstance(value, list) else [value])
    )


def _items(written: str | list[str]) -> list[str]:
    texts = [written] if isinstance(written, str) else written
    return [item.strip() for text in texts for item in re.split(r"[,;|\n]", text) if item.strip()]


def occupation_rules(own_file: Path | None = None, farmers_apart: bool = False) -> OccupationRules:
    """The user's rules, if any, are tried before the product's."""
    return (
        _compiled([_users_file(own_file), _own_file()], farmers_apart)
        if own_file
        else _own_rules(farmers_apart)
    )


@cache
def _own_rules(farmers_apart: bool) -> OccupationRules:
    return _compiled([_own_file()], farmers_apart)


def _compiled(files: list[dict[str, Any]], farmers_apart: bool) -> OccupationRules:
    spellings = {
        other.casefold(): _words(word, {})
        for file in reversed(files)
        for word, others in file.get("spellings", {}).items()
        for other in _items(others)
    }
    shown = {} if farmers_apart else {FARMERS: WITH_FARMERS, INTERMEDIATE: WITH_FARMERS}

    def phrases(written: str | list[str]) -> frozenset[Phrase]:
        return frozenset(filter(None, (_words(phrase, spellings) for phrase in _items(written))))

    rules = [
        _Rule(
            shown.get(label, label) or None,
            phrases(rule["words"]),
            phrases(rule.get("with", "")),
            "" if file is _own_file() else ", ".join(_items(rule["words"])),
        )
        for file in files
        for rule in file["rules"]
        for label in [rule.get("class", "").strip()]
    ]
    labels = [*(shown.get(label, label) for label in _own_file()["classes"]), *(rule.label for rule in rules)]
    return OccupationRules(list(dict.fromkeys(filter(None, labels))), spellings, rules)
