"""The `datasets` command."""

from data.analysis.catalogue import catalogue_frame
from data.library import Library
from fertility_explorer.commands.options import FormatOption, LibraryOption, OutputFormat, print_frame, warn


def datasets(library: LibraryOption = None, output: FormatOption = OutputFormat.table) -> None:
    """List the datasets in the library."""
    frame = catalogue_frame(Library(library))
    for problem in filter(None, frame["problem"]):
        warn(problem)
    print_frame(frame.drop(columns=["licence", "problem"]) if output is OutputFormat.table else frame, output)
