"""Turning census files into a dataset. See docs/importing.md."""

from data.importing.merging import merge_datasets
from data.importing.previews import preview
from data.importing.report import ImportReport
from data.importing.run import import_census
from data.importing.settings import ImportSettings

__all__ = ["ImportReport", "ImportSettings", "import_census", "merge_datasets", "preview"]
