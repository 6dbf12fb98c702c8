"""From bytes to lines of text, whatever the encoding and the line ending."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from typing import IO

from data.files.limits import LIMITS, Limits
from estimators.errors import InputError

SAMPLE_BYTES = 128 * 1024
_LETTERS_SHOWN = 8

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Each with the letters that its languages commonly use.
_WESTERN_LETTERS = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþßœš"
_LATIN_PAGES = {
    "cp1252": _WESTERN_LETTERS,
    "cp1250": "áâäăąčćďđéěęíîĺľłňńóôöőřśşšťţúůüűýźżž",
    "mac_roman": _WESTERN_LETTERS,
    "cp850": _WESTERN_LETTERS,
}
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "gb18030", "big5", "koi8_r"]
_UNDECODED = re.compile("[\udc80-\udcff]")
_AS_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
# Marks inside joined files, zero-width spaces, and the end-of-file sign of DOS.
_INVISIBLE = "\ufeff\u200b\x00\x1a"


def detect_encoding(sample: bytes, name: str, stated: str | None = None) -> str:
    """The codec for a file that begins with `sample`. A byte-order mark overrules `stated`."""
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    if stated:
        return _known_encoding(stated)
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 5 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", sample)) > 2 + len(sample) / 50:
        raise InputError(f"{name} is not a table in a known format. Save it as CSV or as an Excel workbook.")
    text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(sample)
    undecoded = len(_UNDECODED.findall(text))
    decoded = len(text) - len(text.encode("ascii", "ignore")) - undecoded
    return "utf-8" if decoded >= undecoded else _code_page(sample)


def _known_encoding(stated: str) -> str:
    try:
        "a".encode(stated)
        return codecs.lookup(stated).name.removesuffix("-sig")
    except (LookupError, ValueError):
        raise InputError(f"'{stated}' is not an encoding. Try utf-8, cp1252, cp1250 or mac_roman.") from None


def _code_page(sample: bytes) -> str:
    found = re.findall(rb"[A-Za-z\x80-\xff]+", sample)
    words = list(dict.fromkeys(word for word in found if not word.isascii()))[:2000]
    # Latin alphabets scatter their accents; other scripts give whole words of high bytes.
    if sum(bool(re.search(rb"[\x80-\xff]{4}", word)) for word in words) > len(words) / 4:
        from charset_normalizer import from_bytes

        # The detector needs more text than a column of place names may give.
        if all(re.fullmatch("[А-яЁ][а-яё]*", word.decode("cp1251", "replace")) for word in words):
            return "cp1251"
        best = from_bytes(b" ".join(words), cp_isolation=_OTHER_PAGES).best()
        if best:
            return best.encoding

    def merit(page: str) -> tuple[int, bool, int]:
        commonest_letters = re.findall("[æøåäöüé]", b"".join(words).decode(page, "replace"))
        return sum(_is_plausible(word, page) for word in words), page == "cp1252", len(commonest_letters)

    return max(_LATIN_PAGES, key=merit)


def _is_plausible(word: bytes, page: str) -> bool:
    text = word.decode(page, "replace").strip("‘’“”–—…½¼¾°\xa0").removesuffix("£")
    return all(
        (part[1:] in (part[1:].lower(), part[1:].upper()) and not (part[:1].islower() and part[1:].isupper()))
        and all(letter.isascii() or letter in _LATIN_PAGES[page] for letter in part.lower())
        for part in re.split("[’–—\xa0]", text)
    )


class DecodedLines:
    """The lines of a file, without their endings. Bytes that are not UTF-8 are taken as Windows-1252."""

    def __init__(
        self, file: IO[bytes], name: str, stated: str | None = None, limits: Limits = LIMITS
    ) -> None:
        self.name = name
        self.encoding = detect_encoding(file.read(SAMPLE_BYTES), name, stated)
        self.count = 0  # Of the lines read so far.
        self._is_guess = not stated and not self.encoding.startswith("utf")
        self._file, self._longest = file, limits.line_characters
        self._letters: set[str] = set()

    def __iter__(self) -> Iterator[str]:
        for text in self._blocks():
            yield from text.split("\n")[:-1]

    def _blocks(self) -> Iterator[str]:
        """The file from its start, many whole lines at a time, each ended by a line feed."""
        errors = "surrogateescape" if self.encoding == "utf-8" else "replace"
        self._file.seek(0)
        self.count = 0
        file = io.TextIOWrapper(self._file, self.encoding, errors)
        try:
            while text := file.read(self._longest // 2):
                rest = file.readline(self._longest + 1)
                if len(text.rpartition("\n")[2]) + len(rest.removesuffix("\n")) > self._longest:
                    raise InputError(
                        f"{self.name} has a line of over {self._longest:,} characters, so it is not a table "
                        "that can be read. Save it as CSV, with one row a line."
                    )
                text = self._mend(text + rest)
                text += "" if text.endswith("\n") else "\n"
                self.count += text.count("\n")
                yield text
        except UnicodeError:
            raise InputError(f"{self.name} is not in {self.encoding}. Save it as CSV UTF-8.") from None
        finally:
            if not file.closed:
                file.detach()  # Or it would close the file, which is the caller's.

    def _mend(self, text: str) -> str:
        if text.isascii():
            return tidy_text(text)
        if self._is_guess and not self._letters:
            self._letters.update(letter for letter in set(text) if not letter.isascii())
        elif self.encoding == "utf-8":
            try:
                text.encode()
            except UnicodeEncodeError:
                text = _UNDECODED.sub(self._as_windows, text)
        return tidy_text(text)

    def _as_windows(self, byte: re.Match[str]) -> str:
        letter = _AS_WINDOWS[ord(byte[0])]
        self._letters.add(letter)
        return letter

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed about the lines read so far. It quotes no word, since that might be a name."""
        if not self._letters:
            return ()
        page = self.encoding if self._is_guess else "cp1252"
        letters = " ".join(sorted(self._letters)[-_LETTERS_SHOWN:])
        return (
            f"{self.name} is not all UTF-8, and was read with the code page {page}, which gives the "
            f"characters {letters}. If those are wrong, save it as CSV UTF-8.",
        )


def tidy_text(text: str) -> str:
    """One spelling for text that looks the same: composed accents, plain spaces, nothing invisible."""
    for mark in _INVISIBLE:
        if mark in text:  # Far quicker than a replacement that finds nothing.
            text = text.replace(mark, "")
    return unicodedata.normalize("NFC", text).replace("\xa0", " ")
