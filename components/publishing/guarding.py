"""The library that a published site is drawn from, and the last check on what its views show."""

from dataclasses import replace

from components.view import Action, Answer, Block, Custom, Grid, Link, Text, View
from data.analysis.withholding import FEW_PEOPLE, GuardedDataset, few_people
from data.library import Entry, Library, MissingDatasetError
from data.library.dataset import Dataset


class SiteLibrary(Library):
    """Lists one dataset, and opens it only with its small groups withheld. A user's others do not exist."""

    def __init__(self, library: Library, name: str, smallest_group: int) -> None:
        super().__init__(library.folder, read_only=True)
        self.dataset = library.open(name)
        if smallest_group:
            self.dataset = GuardedDataset(self.dataset.folder, smallest_group)
        self.smallest_group = smallest_group
        self._whole = library
        self._entries = [entry for entry in library.catalogue() if entry.name == name]
        self._bundled = {entry.name for entry in library.catalogue() if entry.is_bundled}

    def catalogue(self) -> list[Entry]:
        return self._entries

    def open(self, name: str) -> Dataset:
        if name == self.dataset.name:
            return self.dataset
        # A lesson may turn to the simulated census.
        if name in self._bundled:
            return self._whole.open(name)
        raise MissingDatasetError(f"This site holds no dataset named '{name}'.")


def without_single_people(library: Library, view: View) -> View:
    """In a published site, a notice takes the place of any block that counts one or two people."""
    if not isinstance(library, SiteLibrary):
        return view

    def is_safe(block: Block) -> bool:
        return not few_people(library.dataset, block.people).any()

    def guarded(block: Block) -> Block:
        if is_safe(block):
            return block
        # An answer's title holds its number.
        if isinstance(block, Answer):
            return Answer(title=FEW_PEOPLE, sources=block.sources)
        return Text(
            id=block.id, title=block.title, notes=[FEW_PEOPLE], sources=block.sources, width=block.width
        )

    blocks = [guarded(block) for block in view.blocks]
    return replace(view, blocks=blocks, unshown=lambda: [table for table in view.unshown() if is_safe(table)])


def _asks_for_data(block: Block) -> bool:
    """Whether it is only there to send the user to type a table or to import one."""
    return isinstance(block, Text) and any(
        (isinstance(note, Action) and note.changes.get("tab") == "own")
        or (isinstance(note, Link) and note.route == "/data")
        for note in block.notes
    )


def for_readers(view: View) -> View:
    """Without the blocks that take data or ask for it, since a site's reader can give none."""
    blocks = [one for one in view.blocks if not (isinstance(one, Grid | Custom) or _asks_for_data(one))]
    return replace(view, blocks=blocks)
