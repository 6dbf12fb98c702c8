"""What a page shows, as plain data.

A page is a function from a library and a selection to a `View`. The same View becomes the live page, the
report and every download. A `str` is always shown as text; only `markupsafe.Markup` is taken as HTML.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import ArrayLike

from data.library import Library
from data.library.dataset import Dataset
from data.selection import Selection
from estimators.core.estimate import Estimate

if TYPE_CHECKING:
    from dash import Dash
    from dash.development.base_component import Component

    from data.tables.forms import Form
    from data.tables.small import Upload

CHANCE_INTERVALS = "95% intervals, for chance alone"


@dataclass(frozen=True)
class Provenance:
    """Where a block's numbers come from. Simulated and published ones are marked so wherever they go."""

    credit: str
    kind: Literal["census", "simulated", "published", "computed", "user"] = "computed"
    citation: str = ""

    @classmethod
    def of(cls, dataset: Dataset) -> "Provenance":
        return dataset.derived(cls._read)

    @classmethod
    def _read(cls, dataset: Dataset) -> "Provenance":
        manifest = dataset.manifest
        sources = [
            part for source in manifest.sources for part in (source.title, source.publisher, source.url)
        ]
        named = (manifest.author, manifest.title, manifest.credit, *sources)
        parts = dict.fromkeys(part.strip().rstrip(".") for part in named)
        citation = manifest.citation or ". ".join(filter(None, parts)) + "."
        return cls(manifest.credit or manifest.title, manifest.kind, citation)

    @property
    def mark(self) -> str:
        return {"simulated": "Simulated data", "published": "Published figures"}.get(self.kind, "")


@dataclass(frozen=True)
class Action:
    """A button that changes settings; None restores a default. It can stand in a table's cell."""

    label: str
    changes: Mapping[str, Any]
    colour: str = ""  # A key to a line of the same colour.
    is_current: bool = False
    key: str = ""  # What a download gives in place of the label: a short name that scripts can count on.


@dataclass(frozen=True)
class Link:
    label: str
    route: str
    selection: Selection

    @property
    def href(self) -> str:
        # Relative, so that the app works under any sub-path.
        query = self.selection.to_query()
        return f".{self.route}?{query}" if query else f".{self.route}"


class PlotNote(str):
    """A note on a figure's drawing, such as what its shading means. The figure's table goes without it."""


# An Estimate shows with its interval, and its note becomes a footnote.
Cell = str | float | int | None | Estimate | Action
Prose = str | Link | Action


@dataclass(frozen=True)
class Column:
    title: str
    format: str = ""  # For numbers, such as ",.0f" or "+.1%". Downloads are unrounded.
    changes: Mapping[str, Any] | None = None  # Makes the heading a button, such as one that sorts.
    order: Literal["", "ascending", "descending"] = ""  # If the rows are sorted by this column.
    is_shown: bool = True  # Else it is only in downloads and in `tables`.
    key: str = ""  # What a download gives in place of the title: a name that scripts can count on.


@dataclass(frozen=True)
class Rows:
    """The first column names each row."""

    columns: Sequence[Column]
    cells: Sequence[Sequence[Cell]]
    hidden: Collection[int] = ()  # The rows that are only in downloads and in `tables`.

    @property
    def has_intervals(self) -> bool:
        return any(isinstance(cell, Estimate) and cell.has_interval for row in self.cells for cell in row)

    def with_column(self, column: Column, cells: Iterable[Cell], at: int | None = None) -> "Rows":
        """By default it comes last."""
        at = len(self.columns) if at is None else at
        rows = [[*row[:at], cell, *row[at:]] for row, cell in zip(self.cells, cells, strict=True)]
        return Rows([*self.columns[:at], column, *self.columns[at:]], rows, self.hidden)


@dataclass(frozen=True, kw_only=True)
class Block:
    id: str  # Unique in its view; letters, digits and hyphens.
    title: str  # In plain words.
    subtitle: str = ""
    prompt: str = ""  # Such as "Click a point to see its working." Only where a click works.
    opens: str = ""  # The block that shows the result of such a click. It is brought into view.
    cautions: Sequence[str] = ()  # Shown with the block wherever it goes.
    notes: Sequence[Prose] = ()
    intervals: str = "95% intervals"  # What its brackets, bands or whiskers are, if it has any.
    sources: Sequence[Provenance] = ()
    # Head counts that it prints or takes shares of. A published site drops a block that shows one or two.
    people: ArrayLike = ()
    width: int = 6  # Twelfths of the page.

    @cached_property
    def marks(self) -> list[str]:
        return list(dict.fromkeys(filter(None, [source.mark for source in self.sources])))

    @cached_property
    def credit(self) -> str:
        return "; ".join(dict.fromkeys([source.credit for source in self.sources]))


@dataclass(frozen=True, kw_only=True)
class Answer(Block):
    """A page's lead. Its title is the finding, as a sentence with its number; its subtitle is the context.

    Its cautions hold for the whole view, so every export carries them.
    """

    id: str = "answer"
    width: int = 12


@dataclass(frozen=True, kw_only=True)
class Figure(Block):
    plot: dict[str, Any]  # From `components.plots.plot`.
    summary: str  # What the figure shows, in a sentence or two with its numbers, for those who cannot see it.
    rows: Rows  # The numbers drawn: its table view and its download.
    basis: str = ""  # What it rests on, such as "From 5,063 wives".
    height: int = 280


@dataclass(frozen=True, kw_only=True)
class Table(Block):
    rows: Rows


@dataclass(frozen=True, kw_only=True)
class Text(Block):
    """Only a title and `notes`. It also stands in for a figure that cannot be drawn, to say why."""


@dataclass(frozen=True, kw_only=True)
class Grid(Block):
    """A table to type, paste or upload into. Each edit writes it, as CSV, to the `table` setting named."""

    setting: str
    text: str  # The CSV to show: the setting's value, or an example to start from.
    problems: Sequence[str] = ()
    form: "Form | None" = None  # What its columns can hold, for the step that corrects them.


@dataclass(frozen=True, kw_only=True)
class Custom(Block):
    """Dash components with callbacks of their own (see `Page.install`). Left out of reports."""

    content: "Component"


@dataclass(frozen=True)
class Option:
    value: Any
    label: str
    disabled_because: str = ""
    alone: str | None = None  # Its words away from the control's own label, if `label` would not do there.


@dataclass(frozen=True)
class Control:
    """A widget for one setting. Its label, help, range and choices come from the setting's declaration."""

    setting: str
    # By default: a tick box for a bool, a slider for a number, tick boxes for a tuple, else a dropdown.
    # A tuple's "dropdown" picks several from a long list.
    widget: Literal["auto", "dropdown", "radio", "number", "text"] = "auto"
    options: Sequence[Option] | None = None
    value: Any = None  # What to show in place of the setting's own value, such as what "automatic" came to.
    label: str = ""
    disabled_because: str = ""
    resets: Sequence[str] = ()  # Settings that return to their defaults when this one changes.
    hint: str = ""
    # For a tuple of "KEY=VALUE": a dropdown for this key alone. Its options are the values, and "" is none.
    key: str = ""
    inside: str = ""  # A block to stand in, under its title. Without that block, it stands with the others.


@dataclass(frozen=True)
class Notice:
    text: str
    level: Literal["info", "warning"] = "warning"


@dataclass(frozen=True)
class Reproduction:
    """A shell command and Python lines that give a view's numbers. The Python leaves them in `result`."""

    command: str
    python: str


@dataclass(frozen=True, kw_only=True)
class View:
    selection: Selection  # As resolved: the controls show these values.
    blocks: Sequence[Block]
    # Makes the tables that the `tables` command gives besides those on the page.
    unshown: Callable[[], Sequence["Figure | Table"]] = tuple
    title: str = ""  # For a report. It names the place and year: "Marital fertility in Aarhus, 1845".
    controls: Sequence[Control] = ()
    more_controls: Sequence[Control] = ()  # Folded away. One that is changed gets a chip.
    obeys: Sequence[str] = ()  # Settings that act though they have no control. They get chips too.
    tabs: Mapping[str, str] = field(default_factory=dict)  # Values of the `tab` setting, and their labels.
    notices: Sequence[Notice] = ()
    uses_census: bool = False  # Shows the assumptions as chips, and lists them in exports.
    actions: Sequence[Action] = ()  # Beside Copy link.
    methods: str = ""  # For the report. A blank line starts a paragraph.
    papers: Sequence[str] = ()  # Keys of `data.published.papers.PAPERS`, for Cite.
    reproduction: Reproduction | None = None  # By default, the `tables` command on this view's URL.

    @cached_property
    def answer(self) -> Answer | None:
        return next((block for block in self.blocks if isinstance(block, Answer)), None)

    @cached_property
    def cautions(self) -> list[str]:
        """What a reader of any part of the view must be told."""
        notices = [notice.text for notice in self.notices]
        return list(dict.fromkeys([*notices, *(self.answer.cautions if self.answer else ())]))


@dataclass(frozen=True, kw_only=True, eq=False)
class Page:
    route: str
    name: str
    question: str
    view: Callable[[Library, Selection], View]
    # For each Grid's setting: turns an uploaded file into that setting's CSV. By default, any table as it is.
    uploads: Mapping[str, Callable[["Upload"], str]] = field(default_factory=dict)
    install: Callable[["Dash", Library], None] | None = None  # Adds the page's own callbacks and routes.
    is_cached: bool = True
    is_shareable: bool = True


def current_tab(selection: Selection, tabs: Mapping[str, str]) -> str:
    return selection.tab if selection.tab in tabs else next(iter(tabs))
