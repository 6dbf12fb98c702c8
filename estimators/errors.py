"""What a user, and not a programmer, is meant to read: errors, questions and warnings, with remedies."""

import re
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Remedy:
    """An option that would put things right. A command words it as a flag, and a page as a control.

    >>> str(Remedy("Read both", "map", "household", ("Street", "House no")))
    'Read both (--map household=Street --map "household=House no").'
    >>> str(Remedy("Give the year", "year", placeholder="Y"))
    'Give the year (--year Y).'
    """

    words: str
    option: str  # A flag, without its dashes.
    key: str = ""  # What stands before the "=", in an option that has one.
    values: Sequence[str] = ()
    placeholder: str = ""  # In place of `values`, where only the user knows them.

    @classmethod
    def column(cls, words: str, field: str, *columns: str) -> "Remedy":
        """Read a field from these columns, or from one that the user must name. "" leaves the field out."""
        return cls(words, "map", field, columns, "" if columns else "COLUMN")

    @property
    def flag(self) -> str:
        flags = []
        for value in self.values or [self.placeholder]:
            argument = f"{self.key}={value}" if self.key else value
            # Double quotes serve in the shells of Windows too.
            quoted = f'"{argument}"' if re.search(r"[^\w=:./-]", argument) else argument
            flags.append(f"--{self.option} {quoted}".strip())
        return " ".join(flags)

    def __str__(self) -> str:
        return f"{self.words} ({self.flag})."


@dataclass(frozen=True)
class InputWarning:
    """A warning. It is grave if the results may well be wrong."""

    message: str
    remedies: Sequence[Remedy] = ()
    is_grave: bool = False

    def __str__(self) -> str:
        return " ".join([self.message, *map(str, self.remedies)])


class InputError(ValueError):
    """Input that cannot be used. The message says where and why, and it or the remedies say what to do."""

    def __init__(self, message: str, *remedies: Remedy) -> None:
        super().__init__(message, *remedies)
        self.message, self.remedies = message, remedies

    def __str__(self) -> str:
        return str(InputWarning(self.message, self.remedies))


class Question(InputError):
    """A guess would change the answer, so the user must choose. The remedies are the choices."""

    def __str__(self) -> str:
        return "\n  ".join([self.message, *map(str, self.remedies)])
