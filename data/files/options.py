"""What a user may say to settle a file that can be read in more than one way."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is None is detected."""

    encoding: str | None = None
    decimal: str | None = None  # "." or ","
    sheet: str | None = None
    unnamed_after: tuple[str, ...] = ()  # Headings that some downloads follow with columns that have none.
