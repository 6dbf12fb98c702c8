import csv
from dataclasses import dataclass
from itertools import count

import pytest

from data.importing.report import ImportReport
from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.library.dataset import Dataset
from data.library.format import CROSS_TABS


@dataclass
class Imported:
    report: ImportReport
    dataset: Dataset
    links: list
    rejected: list

    def rows(self, sql):
        return self.dataset.query(sql).fetchall()

    def cross_tabs(self):
        return {name: self.rows(f"FROM {name} ORDER BY ALL") for name in CROSS_TABS}

    def totals(self):
        report = self.report
        return report.persons, report.households, report.children_under_5, report.linked_under_5

    def mothers(self):
        """Each linked person's mother, by household and person."""
        return {(row["household"], row["person"]): row["mother"] for row in self.links if row["mother"]}

    def warns(self, words):
        return any(words in warning for warning in self.report.warnings)


@pytest.fixture
def library(tmp_path):
    return tmp_path / "library"


@pytest.fixture
def run(tmp_path, library):
    """Import paths, or texts that are first written to files."""
    serial = count()

    def as_path(source):
        if not isinstance(source, str):
            return source
        path = tmp_path / f"table-{next(serial)}.csv"
        path.write_text(
            "\n".join(line.strip() for line in source.strip().splitlines()) + "\n", encoding="utf-8"
        )
        return path

    def run(*sources, **settings):
        settings = {"name": f"test-{next(serial)}", "year": 1911} | settings
        settings["lookups"] = {
            name: str(as_path(table)) for name, table in settings.get("lookups", {}).items()
        }
        links, rejected = tmp_path / "links.csv", tmp_path / "rejected.csv"
        paths = [as_path(source) for source in sources]
        report = import_census(paths, ImportSettings(**settings), library, links=links, rejected=rejected)
        lists = [list(csv.DictReader(path.read_text("utf-8").splitlines())) for path in (links, rejected)]
        return Imported(report, Dataset(library / settings["name"]), *lists)

    return run
