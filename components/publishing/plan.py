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
from components.publishing.guarding import SiteLibrary, without_single_people
from components.sharing.tables import tabular_blocks
from components.sharing.text import sources_of
from components.shell.address import Address
from components.view import Custom, Grid, Page, Provenance, View
from data.analysis.own_children import estimates_for
from data.library import Library
from data.library.groups import group_name
from data.selection import Selection
from data.selection.resolving import resolve
from estimators.errors import InputError


@dataclass(frozen=True)
class Drawn:
    page: Page
    selection: Selection  # As asked for. The view's own has its defaults filled in.
    view: View
    banner: str


class Plan:
    def __init__(self, library: Library, name: str, smallest_group: int, leave_out: Collection[str]) -> None:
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
        self.lessons = [name for name in lesson_files(self.library) if self._supports(name)]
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
            first = next((address for address in addresses if address.view(self.library).uses_census), None)
            is_bundled = lesson_files(self.library)[name] in BUNDLED.values()
            is_apt = first.selection.dataset == self.dataset.name if first else is_bundled
            has_pages = all(address.page.route in self.pages for address in addresses)
            return is_apt and has_pages and bool(teachers_notes(self.library, lesson))
        except InputError:
            return False

    def _draw(self, route: str, selection: Selection) -> Drawn:
        address = Address(self.pages[route], selection)
        view = without_single_people(self.library, address.view(self.library))
        view, banner = guide(self.library, address, view)
        blocks = [block for block in view.blocks if not isinstance(block, Grid | Custom)]
        return Drawn(address.page, selection, replace(view, blocks=blocks), banner)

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
        for link in (step_link("", lesson, *stop) for stop in stops_of(lesson)):
            yield (drawn := self._draw(link.route, link.selection))
            if link.selection.show:
                yield self._draw(link.route, link.selection.but(show=None))
            for slide in range(max(len(tabular_blocks(drawn.view)), 1)):
                yield self._draw(link.route, link.selection.but(slide=slide + 1))

    def _all_below(self, stops: Iterable[Stop]) -> Iterator[tuple[Drawn, float]]:
        """Depth first, so that views with the same estimates follow one another."""
        for stop in stops:
            if drawn := self._of_dataset(stop):
                yield drawn, 1
                yield from self._all_below(next_stops(stop, drawn.view, self.leave_out))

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

    def walk(self, sample: bool = False) -> Iterator[tuple[Drawn, float]]:
        """Each view, and how many it stands for: one, unless only a `sample` is drawn."""
        below = self._some_below if sample else self._all_below
        for route in (route for route in self.pages if route != ROUTE):
            yield from below([Stop.first(self.dataset, route, tab) for tab in self._tabs(route)])
        yield from ((self._draw(ROUTE, tab.but(year=None)), 1) for tab in self._tabs(ROUTE))
        names = self.lessons[-1:] if sample else self.lessons
        yield from ((drawn, len(self.lessons) / len(names)) for name in names for drawn in self._lesson(name))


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
