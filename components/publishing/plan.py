"""Walking through every view of a site, or through a sample of them to say how large it will be."""

import random
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from components.pages import PAGES
from components.pages.lessons.files import BUNDLED, ROUTE, lesson_files
from components.pages.lessons.guide import guide, open_lesson, step_link, stops_of
from components.pages.lessons.handouts import HANDOUTS, teachers_notes
from components.pages.lessons.page import view as lessons_view
from components.publishing.choices import Stop, next_stops
from components.publishing.guarding import SiteLibrary, for_readers, without_single_people
from components.sharing.tables import tabular_blocks
from components.sharing.text import sources_of
from components.shell.address import Address
from components.view import Page, Provenance, View
from data.analysis.own_children import estimates_for
from data.library import Library
from data.library.groups import group_name
from data.selection import DEFAULTS, Selection
from data.selection.resolving import resolve
from estimators.errors import InputError

# A share of the work: a view with all that it leads to, or a lesson's name, or None for the list of lessons.
Branch = Stop | str | None


@dataclass(frozen=True)
class Drawn:
    page: Page
    selection: Selection  # As asked for. The view's own has its defaults filled in.
    view: View
    banner: str


class SitePlan:
    def __init__(
        self,
        library: Library,
        name: str,
        smallest_group: int,
        leave_out: Collection[str],
        lessons: list[str] | None = None,
    ) -> None:
        """`lessons` are by default all that the dataset supports."""
        if smallest_group < 0:
            raise InputError(f"The smallest group cannot be {smallest_group}. Give 0 to withhold nothing.")
        self.library = SiteLibrary(library, name, smallest_group)
        self.dataset = self.library.dataset
        self.leave_out = frozenset(map(self._group_named, leave_out))
        self._source = Provenance.of(self.dataset)
        self._start = self._latest_census()
        self.pages = {route: page for route, page in PAGES.items() if page.is_shareable}
        if "area" in self.leave_out:
            del self.pages["/areas"]
        self.lessons = (
            list(filter(self._supports, lesson_files(self.library))) if lessons is None else lessons
        )
        self.pages[ROUTE] = replace(PAGES[ROUTE], view=partial(lessons_view, only=self.lessons))

    def _group_named(self, text: str) -> str:
        for name in (group_name(text), group_name(text).removesuffix("s")):
            if name in self.dataset.groups:
                return name
        raise InputError(self.dataset.lacks_group(text))

    def _is_withheld(self, selection: Selection) -> bool:
        if not self.dataset.has_people:
            return False
        return bool(estimates_for(self.library, resolve(self.library, selection)).withheld)

    def _latest_census(self) -> Selection:
        for year in (None, *reversed(self.dataset.years)):
            if not self._is_withheld(selection := Selection(dataset=self.dataset.name, year=year)):
                return selection
        raise InputError(
            f"'{self.dataset.name}' has fewer than {self.library.smallest_group} wives under 50 in each "
            "census, so all of it would be withheld. If its licence allows, lower the smallest group."
        )

    def _supports(self, name: str) -> bool:
        """Whether all its numbers may be shown, and it is about this dataset or about no census."""
        try:
            lesson = open_lesson(self.library, name)
            addresses = [step.scene(revealed).address for step in lesson.steps for revealed in (False, True)]
            # Opening another dataset to find this out would take seconds.
            if addresses and {one.selection.dataset for one in addresses}.isdisjoint(
                [self.dataset.name, DEFAULTS.dataset]
            ):
                return False
            first = next((address for address in addresses if address.view(self.library).uses_census), None)
            is_bundled = lesson_files(self.library)[name] in BUNDLED.values()
            is_apt = first.selection.dataset == self.dataset.name if first else is_bundled
            has_pages = all(address.page.route in self.pages for address in addresses)
            return is_apt and has_pages and bool(teachers_notes(self.library, lesson))
        except InputError:
            return False

    def _view(self, route: str, selection: Selection) -> View:
        return without_single_people(self.library, Address(self.pages[route], selection).view(self.library))

    def _guided(self, route: str, selection: Selection, view: View) -> Drawn:
        view, banner = guide(self.library, Address(self.pages[route], selection), view)
        return Drawn(self.pages[route], selection, for_readers(view), banner)

    def _draw(self, route: str, selection: Selection) -> Drawn:
        return self._guided(route, selection, self._view(route, selection))

    def _of_dataset(self, stop: Stop) -> Drawn | None:
        """The view, unless its group is withheld or it shows nothing of the dataset."""
        if self._is_withheld(stop.selection):
            return None
        drawn = self._draw(stop.route, stop.selection)
        return drawn if self._source in sources_of(drawn.view) else None

    def _tabs(self, route: str) -> list[Selection]:
        tabs = list(self._draw(route, self._start).view.tabs)
        return [self._start.but(tab=tab) for tab in ("", *tabs[1:])]

    def _lesson(self, name: str) -> Iterator[Drawn]:
        lesson = open_lesson(self.library, name)
        for handout in HANDOUTS:
            yield self._draw(ROUTE, Selection(lesson=name, handout=handout))
        for slide in range(len(lesson.exercises) + bool(lesson.recap)):
            yield self._draw(ROUTE, Selection(lesson=name, handout="exercises", slide=slide + 1))
        for link in (step_link("", lesson, *stop) for stop in stops_of(lesson)):
            view = self._view(link.route, link.selection)
            yield (drawn := self._guided(link.route, link.selection, view))
            # The whole page, and each slide, show other parts of the same view.
            changes: list[dict[str, int | None]] = [{"show": None}] if link.selection.show else []
            changes += [{"slide": slide + 1} for slide in range(max(len(tabular_blocks(drawn.view)), 1))]
            for change in changes:
                same = replace(view, selection=view.selection.but(**change))
                yield self._guided(link.route, link.selection.but(**change), same)

    def _first_stops(self) -> Iterator[list[Stop]]:
        """Of each page, its tabs."""
        for route in (route for route in self.pages if route != ROUTE):
            yield [Stop.first(self.dataset, route, tab) for tab in self._tabs(route)]

    def _branches_of(self, stops: Iterable[Stop]) -> Iterator[Stop]:
        for stop in stops:
            if not stop.is_trunk:
                yield stop
            elif drawn := self._of_dataset(stop):
                yield stop.alone
                yield from self._branches_of(next_stops(stop, drawn.view, self.leave_out))

    def branches(self) -> Iterator[Branch]:
        """Between them they hold every view once, and each can be drawn without the others."""
        for stops in self._first_stops():
            yield from self._branches_of(stops)
        yield from (None, *self.lessons)

    def views_of(self, branch: Branch) -> Iterator[Drawn]:
        """Depth first, so that views with the same estimates follow one another."""
        if branch is None:
            yield from (self._draw(ROUTE, tab.but(year=None)) for tab in self._tabs(ROUTE))
        elif isinstance(branch, str):
            yield from self._lesson(branch)
        elif drawn := self._of_dataset(branch):
            yield drawn
            for stop in next_stops(branch, drawn.view, self.leave_out):
                yield from self.views_of(stop)

    def walk(self) -> Iterator[Drawn]:
        return (drawn for branch in self.branches() for drawn in self.views_of(branch))

    def _some_below(self, stops: Iterable[Stop]) -> Iterator[tuple[Drawn, float]]:
        """A few views at each depth, drawn from those that the few above lead to."""
        level = [(stop, 1.0) for stop in stops]
        while level:
            following: list[tuple[Stop, float]] = []
            for stop, weight in level:
                if drawn := self._of_dataset(stop):
                    following += [(one, weight) for one in next_stops(stop, drawn.view, self.leave_out)]
                    yield drawn, weight
            level = _sample(following)

    def sample(self) -> Iterator[tuple[Drawn, float]]:
        """Some of the views, and how many each stands for."""
        for stops in self._first_stops():
            yield from self._some_below(stops)
        yield from ((drawn, 1) for drawn in self.views_of(None))
        yield from ((drawn, len(self.lessons)) for name in self.lessons[-1:] for drawn in self._lesson(name))


def _sample(stops: list[tuple[Stop, float]]) -> list[tuple[Stop, float]]:
    """One for each kind of last choice and cost so far, since those decide how many views lie beyond."""
    kinds: dict[object, list[tuple[Stop, float]]] = {}
    for stop, weight in stops:
        kinds.setdefault((stop.selection.tab, stop.last, stop.spent), []).append((stop, weight))
    chance = random.Random(0)
    return [
        (chance.choices(*zip(*alike, strict=True))[0], sum(weight for _, weight in alike))
        for alike in kinds.values()
    ]
