"""What a title or a heading says of its figures: that they are thousands, or shares."""

import re

_MULTIPLES = {
    1000: r"(?<!per )\bthousands\b|\bin thousand\b|(^|[(\[])(thousand|ths)( persons| people)?($|[)\]])"
    r"|['’(]000\b|(?<![\d,.])(1,?)?000'?s\b|[x×] ?1[ ,.]?000\b(?![ ,.]\d)|\(1[ ,.]?000\)",
    1_000_000: r"(?<!per )\bmillions\b|\bin million\b|(^|[(\[])million($|[)\]])",
}
_SHARE = re.compile(
    r"%|‰|\bper ?cent\w*|\b(pct|pc|share|proportion)\b"
    r"|\bper (10{0,2}([,. ]?000)+|100|(ten |hundred )?thousand|hundred|million|mille)",
    re.IGNORECASE,
)


def multiple_in(text: str) -> int | None:
    """What the figures are to be multiplied by, if the text says.

    >>> [multiple_in(text) for text in ("Males ('000)", "Numbers in thousands", "Thousand Oaks", "2000s")]
    [1000, 1000, None, None]
    """
    text = text.replace("_", " ")
    return next((size for size, words in _MULTIPLES.items() if re.search(words, text, re.IGNORECASE)), None)


def is_share(text: str) -> bool:
    return bool(_SHARE.search(text.replace("_", " ")))


def without_unit(text: str) -> str:
    for words in (*_MULTIPLES.values(), _SHARE.pattern + r"\d*"):
        text = re.sub(words, " ", re.sub(r"_(?=\D)", " ", text), flags=re.IGNORECASE)
    return text
