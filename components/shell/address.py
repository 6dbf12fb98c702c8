"""From an address to the view that it stands for."""

from dataclasses import dataclass, replace

from components.pages import PAGES
from components.shell.in_sight import with_variant_notice
from components.view import Link, Notice, Page, Text, View
from data.library import Library
from data.selection import Selection
from data.selection.resolving import resolve
from estimators.errors import InputError

# About the longest that browsers keep.
LONGEST_URL = 2_000_000


@dataclass(frozen=True)
class Address:
    page: Page
    selection: Selection
    notices: tuple[str, ...] = ()

    @classmethod
    def parse(cls, url: str) -> "Address":
        """Read a whole URL, a route with a query, or a bare query. What cannot be read gets a notice."""
        if len(url) > LONGEST_URL:
            page = cls.parse(url[:1000].partition("?")[0].partition("#")[0]).page
            return cls(page, Selection(), ("The link is too long to read. The default is used.",))
        before_fragment, _, fragment = url.strip().partition("#")
        path, _, query = before_fragment.partition("?")
        if not query and "=" in path:
            path, query = "", path
        selection, notices = Selection.from_query(f"{query}#{fragment}" if "=" in fragment else query)
        if "://" in path:
            path = "/" + path.partition("://")[2].partition("/")[2]
        # Only the last part names the page: the rest may be the sub-path of a server.
        route = "/" + path.rstrip("/").rpartition("/")[2]
        if route not in PAGES:
            if not path.endswith("/"):
                notices.append(f"There is no page called '{route[:40]}'. This is the main page.")
            route = "/"
        return cls(PAGES[route], selection, tuple(notices))

    def view(self, library: Library) -> View:
        try:
            view = with_variant_notice(self.page.view(library, self.selection))
        except InputError as error:
            restart = Link("Start this page afresh", self.page.route, Selection())
            problem = Text(
                id="problem", title="This view cannot be shown", notes=[str(error), restart], width=12
            )
            view = View(selection=self.selection, blocks=[problem])
        return replace(view, notices=[*map(Notice, self.notices), *view.notices])

    def strict_view(self, library: Library) -> View:
        """For scripts, where a default in place of what was asked for would pass unseen."""
        if self.notices:
            raise InputError(" ".join(self.notices).replace(" The default is used.", ""))
        return self.faithful_view(library)

    def faithful_view(self, library: Library) -> View:
        """InputError if the library lacks a dataset, year or group that is asked for."""
        self.open_datasets(library)
        view = with_variant_notice(self.page.view(library, self.selection))
        # Only a page that needs a census puts another dataset in the place of published figures.
        resolve(library, self.selection, needs_people=view.selection.dataset != self.selection.dataset)
        if pinned := self.selection.pinned_selection():
            resolve(library, pinned)
        return view

    def open_datasets(self, library: Library) -> None:
        """InputError if any that the address names is missing or damaged."""
        for selection in filter(None, (self.selection, self.selection.pinned_selection())):
            for name in filter(None, (selection.dataset, selection.standard_dataset, selection.beside)):
                library.open(name)
