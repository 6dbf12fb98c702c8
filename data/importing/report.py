"""What an import did with every row."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Member:
    row: int
    name: str
    relationship: str
    sex: str
    age: int | None
    status: str
    mother: int | None  # These two are positions among the household's members.
    husband: int | None


@dataclass(frozen=True)
class Specimen:
    """A household as it was read."""

    file: str
    doubt: str  # "" for one drawn at random.
    members: list[Member]
    unshown: int  # The further members of a long one.


@dataclass
class ImportReport:
    """All counts are unweighted. For person records, `persons` plus `rejected_rows` is every row."""

    name: str
    persons: int = 0
    households: int = 0
    rejected_rows: int = 0
    children_under_5: int = 0
    linked_under_5: int = 0
    warnings: list[str] = field(default_factory=list)
    # A warning that is grave or has remedies, to its `InputWarning`, from which a page makes controls.
    notices: dict[str, dict[str, Any]] = field(default_factory=dict)
    # Each with its name, layout, rows, the columns read for each field, and its likely_groups.
    files: list[dict[str, Any]] = field(default_factory=list)
    # Census year to its persons, children_under_5 and linked_under_5, and any age_shift and q5.
    years: dict[str, dict[str, Any]] = field(default_factory=dict)
    rejections: dict[str, int] = field(default_factory=dict)  # By reason, as are the next five.
    skipped_rows: dict[str, int] = field(default_factory=dict)  # Blank rows, titles, totals and notes.
    unused_pointers: dict[str, int] = field(default_factory=dict)
    links_under_5: dict[str, int] = field(default_factory=dict)
    rules_under_5: dict[str, int] = field(default_factory=dict)
    wives: dict[str, int] = field(default_factory=dict)
    # Where classes come from occupations in words: the `husbands`, and how many are `classed`.
    husbands_classed: dict[str, int] = field(default_factory=dict)
    # Census year to what a reader of its results must be told.
    cautions: dict[str, list[str]] = field(default_factory=dict)
    # The rest quote the file, where a cell may name a person. The dataset does not keep them.
    occupations: list[dict[str, Any]] = field(default_factory=list)  # Each with class, husbands and persons.
    unclassed_occupations: dict[str, int] = field(default_factory=dict)  # Text to husbands.
    unrecognised: dict[str, dict[str, int]] = field(default_factory=dict)  # Field to text to rows.
    first_rejected: list[dict[str, Any]] = field(
        default_factory=list
    )  # Each with file, row, reason and text.
    specimens: list[Specimen] = field(default_factory=list)
    recipe: str = ""  # The key under which the dataset keeps how the files were read.

    def to_dict(self) -> dict[str, Any]:
        """What may be written to a file, which the households that are shown may not."""
        return {key: value for key, value in asdict(self).items() if key not in ("specimens", "recipe")}

    def for_manifest(self) -> dict[str, Any]:
        return {
            key: value
            for key, value in self.to_dict().items()
            if key
            not in (
                "name",
                "cautions",
                "occupations",
                "unclassed_occupations",
                "unrecognised",
                "first_rejected",
            )
        }
