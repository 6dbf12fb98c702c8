"""Load a language's vocabulary file, and turn a text into the meanings of its words."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from data.files.likeness import close_matches
from estimators.errors import InputError

_FOLDER = Path(__file__).parent / "vocabularies"
_SEXES = {"any": None, "female": "F", "male": "M"}
_LONGEST_PHRASE = 4  # words
_LONGEST_TEXT = 120  # characters; the rest of a cell is commentary
_SHORTEST_PART = 3  # letters in one part of a compound
_SHORTEST_GUESS = 4  # letters in a word that may be taken for a misspelling
_LIKENESS = 82  # per cent


@dataclass(frozen=True)
class Word:
    """A meaning. `kind` is role, mark, owner, of, break, filler or unknown."""

    kind: str
    value: str = ""
    sex: str | None = None
    is_possessive: bool = False  # Or plural: "sons".
    is_initial: bool = False  # One letter, which may stand for something else.


class Vocabulary:
    def __init__(self, source: str) -> None:
        file = tomllib.loads(source)
        self.default_owner: str = file["default_owner"]
        self._endings: list[str] = file["endings"]
        self._spellings = [(re.compile(old), new) for old, new in file["spellings"].items()]
        lists = {
            Word("filler"): file["fillers"],
            Word("of"): file["of"],
            Word("break"): file["clause_breaks"],
        }
        lists |= {Word("mark", mark): words for mark, words in file["marks"].items()}
        lists |= {Word("owner", owner): words for owner, words in file["owners"].items()}
        for role, by_sex in file["roles"].items():
            lists |= {Word("role", role, _SEXES[sex]): words for sex, words in by_sex.items()}
        self._words = {"".join(self._tokens(w)): meaning for meaning, words in lists.items() for w in words}
        self._words |= dict.fromkeys(",;(/", Word("break"))
        self._by_initial: dict[str, list[str]] = {}
        for word, meaning in self._words.items():
            if len(word) >= _SHORTEST_GUESS and meaning.kind in ("role", "mark", "owner"):
                self._by_initial.setdefault(word[0], []).append(word)

    def meanings(self, text: str) -> list[Word]:
        """The meanings in `text`, in order; the longest known phrase wins."""
        tokens = self._tokens(text[:_LONGEST_TEXT])
        found: list[Word] = []
        while tokens:
            for length in range(min(_LONGEST_PHRASE, len(tokens)), 1, -1):
                if phrase := self._words.get("".join(tokens[:length])):
                    found.append(phrase)
                    break
            else:
                length = 1
                found += self._one_token(tokens[0])
            del tokens[:length]
        return found

    def _one_token(self, token: str) -> list[Word]:
        parts = self._compound(token)
        if len(parts) > 1:
            # "Husbant" is one slip from a word, and not the husband's aunt.
            known = self._by_initial.get(token[0], [])
            slips = [w for w in known if len(w) == len(token) and sum(map(str.__ne__, w, token)) == 1]
            return [self._words[slips[0]]] if slips and parts[0].kind == "role" else parts
        return parts or self._misspelt(token) or [Word("unknown")]

    def _tokens(self, text: str) -> list[str]:
        text = unicodedata.normalize("NFKC", text).casefold().strip()
        for old, new in self._spellings:
            text = old.sub(new, text)
        return re.findall(r"[^\W_]+|[,;(/]", text)

    def _inflected(self, token: str) -> Word | None:
        if word := self._words.get(token):
            return replace(word, is_initial=True) if len(token) == 1 and word.kind == "role" else word
        for ending in self._endings:
            stem = token.removesuffix(ending)
            word = self._words.get(stem)
            if word and len(stem) >= _SHORTEST_PART and word.kind in ("role", "mark"):
                return replace(word, is_possessive=ending.endswith("s"))
        return None

    def _compound(self, token: str, parts: int = 4) -> list[Word]:
        if word := self._inflected(token):
            return [word]
        for cut in range(len(token) - _SHORTEST_PART, _SHORTEST_PART - 1, -1) if parts > 1 else ():
            first = self._inflected(token[:cut])
            if first and (rest := self._compound(token[cut:], parts - 1)):
                # A farmer's widow (husmandsenke) is one occupation, not somebody's kin.
                return [Word("role", "unstated")] if first.value == "unstated" else [first, *rest]
        return []

    def _misspelt(self, token: str) -> list[Word]:
        if len(token) < _SHORTEST_GUESS:
            return []
        known = self._by_initial.get(token[0], [])
        close = [word for word in known if len(word) == len(token) and _is_transposed(word, token)]
        close = close or close_matches(token, known, _LIKENESS)
        if close:
            return [self._words[close[0]]]
        for cut in range(_SHORTEST_GUESS, min(len(token), 12)):
            mark = self._words.get(token[:cut])
            if mark and mark.kind == "mark" and (rest := self._misspelt(token[cut:])):
                return [mark, *rest]
        return []


def _is_transposed(one: str, other: str) -> bool:
    return any(one[:i] + one[i + 1] + one[i] + one[i + 2 :] == other for i in range(len(one) - 1))


def languages() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


@cache
def load_vocabulary(language: str) -> Vocabulary:
    if language not in languages():
        raise InputError(f"There is no vocabulary '{language}'. Choose one of: {', '.join(languages())}.")
    return Vocabulary((_FOLDER / f"{language}.toml").read_text(encoding="utf-8"))
