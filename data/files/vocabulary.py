"""The words for a sex, a ditto, a total and a missing value, in censuses and small tables alike."""

import re
import unicodedata

FEMALE, MALE = "F", "M"
SEX_WORDS = {
    **dict.fromkeys(("f", "fem", "female", "females", "woman", "women", "girl", "girls", "baineann"), FEMALE),
    **dict.fromkeys(("k", "kvinde", "kvinder", "kvinna", "kvinnor", "kvinne", "kvinner"), FEMALE),
    **dict.fromkeys(("femme", "femmes", "frauen", "weiblich", "mujer", "mujeres"), FEMALE),
    **dict.fromkeys(("m", "male", "males", "man", "men", "boy", "boys", "fireann"), MALE),
    **dict.fromkeys(("mand", "mænd", "män", "menn"), MALE),
    **dict.fromkeys(("homme", "hommes", "männer", "männlich", "hombre", "hombres"), MALE),
}

# In lower case.
DITTOS = (
    *("do", "do.", "-do-", "- do -", "-do", "do do", "dto", "dto.", "ditto", "ditto.", "dito", "idem"),
    *("same", "same.", "as above", "same as above", "samme"),
    *('"', '" "', "''", ",,", "〃", "”", "“", "„", '-"-', '- " -'),
)

# What stands in a cell where nothing was written, in lower case. Even a label or an identifier is then blank.
BLANK_MARKS = ("", "-", "–", "—", ".", "..", "...", "?", "na", "n/a", "#n/a", "null", "no data")
# A group may be called "Unknown", but an age or a figure that is so called is missing.
_MISSING_WORDS = frozenset(
    {"no data", "nodata", "na", "n a", "nan", "null", "unknown", "not known", "nk", "n k", "missing"}
    | {"not stated", "not given", "not recorded", "illegible", "blank", "unk", "niu", "not applicable"}
    | {"unknown missing", "missing blank", "niu not in universe", "ukendt", "uoplyst"}
    | {"not reported", "not reported missing", "not specified", "unreadable", "don t know", "dk"}
)
_NO_FIGURE = re.compile(r"[-–—.:…?]*|none|\[[a-z]\]", re.IGNORECASE)

_TOTAL_LABEL = re.compile(r"((grand|sub|page)[ -]?)?total[st]?([ :(.,].*)?", re.IGNORECASE)
_SUMMARY_LABEL = re.compile(
    r"(sum|summa|summe|i ?alt|gesamt|averages?|avg|mean|median|gennemsnit)([:.]| (ages?|of|for|per)\b.*)?",
    re.IGNORECASE,
)
_WHOLE = re.compile(
    r"(?:.*[ ,(])?(?:sub-?)?totals?\)?|all(?: (?:years|durations|cohorts|parishes|places|districts|areas))?",
    re.IGNORECASE,
)


def plain_words(text: str) -> str:
    """Lower-case words and numbers, without punctuation."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))


def is_ditto(text: str) -> bool:
    return text.lower() in DITTOS


def is_missing(text: str) -> bool:
    """Whether a cell has no word in it, or says that its value is not known."""
    words = plain_words(text)
    return not words or words in _MISSING_WORDS


def is_missing_figure(text: str) -> bool:
    """As `is_missing`, with the statistical offices' marks. Other symbols, such as a tick, are faults."""
    return bool(_NO_FIGURE.fullmatch(text)) or plain_words(text) in _MISSING_WORDS


def is_total(text: str) -> bool:
    """Whether a label is the likes of "Total" or "Grand total, 1851"."""
    return bool(_TOTAL_LABEL.fullmatch(text))


def is_summary(text: str) -> bool:
    """Whether a label is the likes of "Sum" or "Average", which can also be a person's or a place's name."""
    return bool(_SUMMARY_LABEL.fullmatch(text))


def is_whole(text: str) -> bool:
    """Whether a label stands for all the others in its column.

    >>> [is_whole(text) for text in ("All years", "Kent total", "Average", "All Saints", "Totnes")]
    [True, True, True, False, False]
    """
    return is_total(text) or is_summary(text) or bool(_WHOLE.fullmatch(text))
