"""What each dataset was before it was changed or deleted. `store` files these away, and brings them back."""

import time
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path

import duckdb

from data.files.paths import literal_path
from data.library.format import COUNTED, Manifest, read_manifest
from estimators.errors import InputError

EARLIER = ".earlier"  # In the library. Each version lies in a folder named for the time when it was replaced.
MOST_VERSIONS = 10  # Of one dataset.
_FIELDS = {
    "title": ("title",),
    "description": ("description", "author", "licence", "citation"),
    "source": ("credit",),
    "groups": ("groups", "relabelled", "compared"),
}
_BY_YEAR = {"mortality": "mortality", "census days": "census_dates"}
_ATTACHED = {"map": "shapes", "births": "registered_births"}


@dataclass(frozen=True)
class Version:
    folder: Path

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def key(self) -> str:
        return self.folder.parent.name

    @property
    def replaced_at(self) -> datetime:
        return datetime.fromtimestamp(int(self.key) / 1e9)

    def differences(self, now: Manifest | None) -> list[str]:
        """What going back to it would change, in words. Empty if that cannot be told."""
        if now is None:
            return []
        try:
            then = read_manifest(self.folder)
            both = ((then, self.folder), (now, self.folder.parents[2] / self.name))
            attached = [
                word
                for word, table in _ATTACHED.items()
                if len(
                    {_rows_hash(folder / f"{table}.parquet", *_sums(one, [table])) for one, folder in both}
                )
                > 1
            ]
        except (InputError, duckdb.Error):
            return []
        years = [list(map(str, one.import_report.get("years", ()))) for one in (then, now)]
        counts = [*COUNTED, "area_measures"]
        found = ["counts", *attached] if _sums(then, counts) != _sums(now, counts) else attached
        found += [w for w, keys in _FIELDS.items() if any(getattr(then, k) != getattr(now, k) for k in keys)]
        not_in_both = set(years[0]) ^ set(years[1])
        for word, key in _BY_YEAR.items():
            if {year for year, _ in getattr(then, key).items() ^ getattr(now, key).items()} - not_in_both:
                found.append(word)
        if years[0] and not_in_both:
            return [f"censuses (it had {', '.join(years[0])})", *(word for word in found if word != "counts")]
        return found


def _sums(manifest: Manifest, tables: list[str]) -> list[str]:
    return [resource["hash"] for resource in manifest.resources if resource["name"] in tables]


@lru_cache(maxsize=512)
def _rows_hash(path: Path, checksum: str = "") -> int | None:
    """The same rows, written again, need not have the same checksum."""
    if not checksum:
        return None
    with duckdb.connect() as connection:
        sql = "SELECT sum(hash(stored)) FROM read_parquet(?) stored"
        return connection.execute(sql, [literal_path(path)]).fetchall()[0][0]


def earlier_versions(library_folder: Path, name: str | None = None) -> list[Version]:
    """Of one dataset or of all, the latest first."""
    found = [
        Version(folder)
        for folder in library_folder.glob(f"{EARLIER}/*/*")
        if folder.parent.name.isdecimal() and folder.is_dir() and name in (None, folder.name)
    ]
    return sorted(found, key=lambda version: -int(version.key))


def deleted_datasets(library_folder: Path) -> list[Version]:
    """The last version of each dataset that can be brought back."""
    last = {version.name: version for version in reversed(earlier_versions(library_folder))}
    return [version for name, version in last.items() if not (library_folder / name).exists()]


def new_version(library_folder: Path, name: str) -> Path:
    """Where to file a dataset away. It sorts after the others even if the clock has been put back."""
    moment = max([time.time_ns(), *(int(one.key) + 1 for one in earlier_versions(library_folder)[:1])])
    folder = library_folder / EARLIER / str(moment)
    folder.mkdir(parents=True, exist_ok=True)
    return folder / name
