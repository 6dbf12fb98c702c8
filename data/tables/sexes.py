"""Sexes as tables name them."""

import re
from functools import lru_cache

from data.files.vocabulary import FEMALE, MALE, SEX_WORDS

BOTH = "both"


def _words_for(sex: str) -> str:
    return "|".join(word for word, meaning in SEX_WORDS.items() if meaning == sex)


_WORDS = {
    FEMALE: _words_for(FEMALE) + r"|daughters?|w(?! \d)",
    MALE: _words_for(MALE) + "|sons?",
    BOTH: "both sexes|both|all persons|all people|persons|people|totals?|tot|all(?! ages)|i alt|[tp]",
}
_PATTERNS = {
    sex: re.compile(rf"(?<![\w'’])(?:{words})(?![\w'’])", re.IGNORECASE) for sex, words in _WORDS.items()
}


@lru_cache(1024)
def take_sex(text: str) -> tuple[str, str] | None:
    """The sex that a text names, and the rest of it. A text that names each names neither.

    >>> take_sex("Rural Females"), take_sex("Total Males"), take_sex("Males per 100 females")
    (('F', 'Rural'), ('M', 'Total'), None)
    """
    named = [sex for sex, pattern in _PATTERNS.items() if pattern.search(text)]
    if not named or named[:2] == [FEMALE, MALE]:
        return None
    return named[0], " ".join(_PATTERNS[named[0]].sub(" ", text).split())


def read_sex(text: str) -> str | None:
    """The sex in a cell that says nothing else."""
    found = take_sex(text)
    return found[0] if found and not re.search(r"[^\W\d]", found[1]) else None
