"""Declaring a setting, and reading its value from text."""

import math
from collections.abc import Mapping
from dataclasses import Field, dataclass, field
from typing import Any, get_args, get_origin

from estimators.errors import InputError

LONGEST_TEXT = 2_000
LONGEST_TABLE = 400_000
MOST_TABLE_ROWS = 30_000
MOST_VALUES = 100
_BOOLEANS = {
    "1": True,
    "true": True,
    "yes": True,
    "on": True,
    "0": False,
    "false": False,
    "no": False,
    "off": False,
}


def setting(
    default: Any,
    label: str,
    help: str,
    *,
    choices: Mapping[str, str] | None = None,
    is_open: bool = False,
    between: tuple[float, float] | None = None,
    step: float = 1,
    unit: str = "",
    shared: bool = False,
    assumption: bool = False,
    table: bool = False,
) -> Any:
    """A field of `Selection`: a URL parameter, a control and, for `estimate`, an option.

    Its type is str, int, float, bool, `int | None`, `float | None` or `tuple[str, ...]`. `choices` maps each
    value to its label; if it `is_open`, other text is accepted too. A number needs `between`. A `shared`
    setting follows the user from page to page. An `assumption` does too, and shows as a chip. A `table` holds
    CSV text, and travels in the URL's fragment.
    """
    details = dict(label=label, help=help, choices=choices, between=between, step=step, unit=unit)  # noqa: C408
    roles = {"shared": shared or assumption, "assumption": assumption, "table": table, "is_open": is_open}
    return field(default=default, metadata=details | roles)


@dataclass(frozen=True)
class Setting:
    name: str
    kind: type
    default: Any
    label: str
    help: str
    choices: Mapping[str, str] | None
    between: tuple[float, float] | None
    step: float
    unit: str
    shared: bool
    assumption: bool
    table: bool
    is_open: bool

    @classmethod
    def of(cls, declared: Field[Any]) -> "Setting":
        annotation: Any = declared.type
        kind = tuple if get_origin(annotation) is tuple else (get_args(annotation) or [annotation])[0]
        return cls(declared.name, kind, declared.default, **declared.metadata)

    def read(self, value: Any) -> Any:
        """The value in this setting's own type, from text or from Python. InputError if it is not allowed."""
        if value is None:
            return self.default
        if self.kind is tuple:
            values = [value] if isinstance(value, str) else list(value)
            if len(values) > MOST_VALUES:
                raise InputError(f"'{self.name}' takes at most {MOST_VALUES} values.")
            return tuple(dict.fromkeys(self._read_text(str(one)) for one in values if one != ""))
        if self.kind is str:
            return self._read_text(str(value))
        if value == "":
            return self.default
        if self.kind is bool:
            if str(value).lower() not in _BOOLEANS:
                raise self._refusal(value, "1 or 0")
            return _BOOLEANS[str(value).lower()]
        return self._read_number(value)

    def _read_text(self, text: str) -> str:
        longest = LONGEST_TABLE if self.table else LONGEST_TEXT
        if len(text) > longest:
            raise InputError(f"'{self.name}' holds more than {longest:,} characters.")
        if self.table and len(text.splitlines()) > MOST_TABLE_ROWS:
            raise InputError(f"'{self.name}' holds more than {MOST_TABLE_ROWS:,} rows.")
        if self.choices is None or text in self.choices:
            return text
        if not text:
            return "" if self.kind is tuple else self.default
        for choice in self.choices:
            if choice.casefold() == text.strip().casefold():
                return choice
        if self.is_open:
            return text
        raise self._refusal(text, "one of " + ", ".join(choice for choice in self.choices if choice))

    def _read_number(self, value: Any) -> float:
        assert self.between is not None, f"{self.name} needs a range"
        low, high = self.between
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not low <= number <= high or (self.kind is int and not number.is_integer()):
            raise self._refusal(
                value, f"a {'whole number' if self.kind is int else 'number'} from {low:g} to {high:g}"
            )
        return self.kind(number)

    def _refusal(self, value: object, wanted: str) -> InputError:
        return InputError(f"'{self.name}' must be {wanted}, not '{str(value)[:40]}'.")

    def texts(self, value: Any) -> list[str]:
        """The value as a URL or a command line gives it."""
        if self.kind is tuple:
            return list(value) or [""]
        if self.kind is bool:
            return [str(int(value))]
        return [repr(value).removesuffix(".0") if self.kind is float else str(value)]

    def describe(self, value: Any) -> str:
        """The setting in words, for a chip or an export."""
        if self.kind is bool:
            return self.label if value else f"{self.label}: no"
        if self.table:
            return f"{self.label}: the user's own"
        words = ", ".join((self.choices or {}).get(text, text) for text in self.texts(value))
        return f"{self.label}: {words}{self.unit}"
