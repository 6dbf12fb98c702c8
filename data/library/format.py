"""The dataset format: Parquet cross-tabs beside a `datapackage.json`. See docs/dataset-format.md."""

import hashlib
import json
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, Literal

from estimators.errors import InputError

FORMAT_VERSION = 1
MANIFEST_NAME = "datapackage.json"

# `married` means married with the spouse in the household.
STATUSES = ("single", "married", "spouse_absent", "widowed", "divorced", "unknown")
# Whether a wife's answers on her marriage hold together; the first fault found is recorded.
SAMPLES = ("kept", "duration_missing", "age_at_marriage_implausible", "children_inconsistent")
# Why a child has no mother in the cross-tab, unless `linked`.
LINKS = ("linked", "no_mother", "age_implausible", "step_or_adopted")
OLDEST_AGE = 110
OLDEST_CHILD = 14


@dataclass(frozen=True)
class CrossTab:
    """One Parquet file. Rows with equal keys add up, except in `survival`."""

    keys: dict[str, str]
    measures: dict[str, str]
    required: bool = False

    @property
    def columns(self) -> dict[str, str]:
        return self.keys | self.measures


# NULL in a group column means unknown. A wife's class is her husband's, a man's is his own, and other
# women have none. A linked child's groups are its mother's; an unlinked child has its own place and no class.
_PLACE = {"year": "SMALLINT", "area": "VARCHAR", "place_type": "VARCHAR"}
_GROUP = _PLACE | {"social_class": "VARCHAR"}
# The sum of weights, and the sum of squared weights that the intervals need.
_COUNT = {"n": "DOUBLE", "n2": "DOUBLE"}
_TRUTH = {"births": "DOUBLE", "exposure": "DOUBLE"}

CROSS_TABS = {
    # Everyone of known age. `sex` is F, M or NULL. `servant` is true for unmarried female servants only.
    "people": CrossTab(
        _GROUP | {"sex": "VARCHAR", "age": "TINYINT", "status": "VARCHAR", "servant": "BOOLEAN"},
        _COUNT,
        required=True,
    ),
    # The `married` women of `people` again. `gap_sum` is the weighted sum of husband's age less wife's,
    # over the `gap_n` wives whose husband's age is known.
    "wives": CrossTab(
        _GROUP | {"age": "TINYINT", "years_married": "TINYINT", "sample": "VARCHAR"},
        _COUNT | {"gap_sum": "DOUBLE", "gap_n": "DOUBLE"},
        required=True,
    ),
    # Everyone aged 0-14. The mother's columns are NULL unless `link` is `linked`, and `mother_sample`
    # is NULL unless she is `married`.
    "children": CrossTab(
        _GROUP
        | {"child_age": "TINYINT", "link": "VARCHAR", "mother_age": "TINYINT"}
        | {"mother_status": "VARCHAR", "mother_sample": "VARCHAR"},
        _COUNT,
        required=True,
    ),
    # Kept wives who gave their children ever born. `marriage_age` is age less years married.
    "families": CrossTab(
        _GROUP | {"marriage_age": "TINYINT", "years_married": "TINYINT", "children_born": "TINYINT"}, _COUNT
    ),
    # For each census `year`; NULL in a group column means any. `child`: the share of births alive at census
    # `age` 0-14, with `years_back` 0. `woman`: the chance that a woman of census `age` 15-65 survived the
    # last `years_back` (0-15) years.
    "survival": CrossTab(
        {"year": "SMALLINT", "place_type": "VARCHAR", "social_class": "VARCHAR"}
        | {"kind": "VARCHAR", "age": "TINYINT", "years_back": "TINYINT"},
        {"probability": "DOUBLE"},
    ),
    # Here `year` is the calendar year of birth.
    "registered_births": CrossTab(_PLACE, {"legitimate": "DOUBLE", "illegitimate": "DOUBLE"}),
    # Simulated truth: births in marriage and years lived married, at each `age`, in the five years
    # before the census.
    "true_marital": CrossTab(_GROUP | {"age": "TINYINT"}, _TRUTH),
    # Simulated truth: all births and all women's years, for each year before the census (0 is the last).
    "true_overall": CrossTab(_PLACE | {"years_back": "TINYINT", "age": "TINYINT"}, _TRUTH),
}


@dataclass(frozen=True)
class Source:
    title: str
    publisher: str = ""
    licence: str = ""
    url: str = ""


@dataclass(frozen=True)
class Manifest:
    """What `datapackage.json` says of a dataset."""

    name: str
    title: str
    kind: Literal["census", "simulated", "published"] = "census"
    description: str = ""
    credit: str = ""  # One short line, printed under every figure.
    sources: tuple[Source, ...] = ()
    licence: str = ""
    citation: str = ""
    mortality: dict[str, str] = field(default_factory=dict)  # Census year to where its survival comes from.
    notes: tuple[str, ...] = ()  # Limits that a reader of the results should know.
    group_order: dict[str, list[str]] = field(default_factory=dict)  # Group column to its labels, in order.
    import_settings: dict[str, Any] = field(default_factory=dict)
    import_report: dict[str, Any] = field(default_factory=dict)
    resources: tuple[dict[str, str], ...] = ()  # Name, path and checksum of each file; set on writing.


def file_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """Describe the cross-tabs that are in `folder`. Call it last."""
    paths = [folder / f"{name}.parquet" for name in CROSS_TABS]
    resources = [{"name": p.stem, "path": p.name, "hash": file_checksum(p)} for p in paths if p.exists()]
    record = {"format_version": FORMAT_VERSION} | asdict(manifest) | {"resources": resources}
    text = json.dumps(record, indent=1, ensure_ascii=False)
    (folder / MANIFEST_NAME).write_text(text + "\n", encoding="utf-8")


def read_manifest(folder: Path) -> Manifest:
    """Read a dataset's description, refusing one that is damaged or from a later release."""
    try:
        record = json.loads((folder / MANIFEST_NAME).read_text(encoding="utf-8"))
        version = record["format_version"]
        if version > FORMAT_VERSION:
            raise InputError(
                f"The dataset '{folder.name}' has format version {version}, and this release reads up to "
                f"{FORMAT_VERSION}. Upgrade Fertility Explorer to open it."
            )
        return _manifest_from(record)
    except InputError:
        raise
    except (OSError, ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise InputError(
            f"The dataset '{folder.name}' is damaged: its {MANIFEST_NAME} cannot be read "
            f"({type(error).__name__}). Import it again."
        ) from error


def _manifest_from(record: dict[str, Any]) -> Manifest:
    known = {f.name: record[f.name] for f in fields(Manifest) if f.name in record}
    known["sources"] = tuple(Source(**source) for source in known.get("sources", ()))
    known["notes"] = tuple(str(note) for note in known.get("notes", ()))
    known["resources"] = tuple(
        {"name": r["name"], "path": r["path"], "hash": r["hash"]} for r in record["resources"]
    )
    manifest = Manifest(**known)
    texts = [manifest.title, manifest.description, manifest.credit, manifest.licence, manifest.citation]
    texts += [*manifest.mortality.values(), *(t for s in manifest.sources for t in asdict(s).values())]
    texts += [label for labels in manifest.group_order.values() for label in labels]
    texts += [*manifest.import_settings.keys(), *manifest.import_report.keys()]
    if manifest.kind not in ("census", "simulated", "published") or not all(
        isinstance(t, str) for t in texts
    ):
        raise ValueError("a field has the wrong type")
    return manifest
