"""What is on screen: the URL's query, the cache key and the command line's options."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from itertools import compress
from operator import itemgetter, ne
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode

from data.selection.settings.areas import AreaSettings
from data.selection.settings.assumptions import AssumptionSettings
from data.selection.settings.cohorts import CohortSettings
from data.selection.settings.declare import Setting
from data.selection.settings.display import DisplaySettings
from data.selection.settings.groups import GroupSettings
from data.selection.settings.illegitimacy import IllegitimacySettings
from data.selection.settings.lessons import LessonSettings
from data.selection.settings.population import CensusSettings, MaritalPageSettings
from data.selection.settings.pyramids import PyramidSettings
from data.selection.settings.trends import TrendSettings
from estimators.errors import InputError

MOST_PARAMETERS = 500
# What mail and social sites add to a link that they pass on.
_TRACKING_PREFIXES = ("utm_", "fbclid", "gclid")


@dataclass(frozen=True, kw_only=True)
class Selection(
    LessonSettings,
    DisplaySettings,
    CohortSettings,
    PyramidSettings,
    IllegitimacySettings,
    TrendSettings,
    AreaSettings,
    MaritalPageSettings,
    AssumptionSettings,
    GroupSettings,
    CensusSettings,
):
    """Every setting of every page. A value that is not allowed raises InputError."""

    def __post_init__(self) -> None:
        for name, declared in SETTINGS.items():
            value = getattr(self, name)
            if value is not declared.default:
                object.__setattr__(self, name, declared.read(value))

    @classmethod
    def from_query(cls, query: str) -> tuple["Selection", list[str]]:
        """Read a URL's query and fragment. What cannot be read stays at its default, with a notice."""
        parts = query.lstrip("?").replace("#", "&").split("&", MOST_PARAMETERS)[:MOST_PARAMETERS]
        given: dict[str, list[str]] = {}
        for name, text in parse_qsl("&".join(parts), keep_blank_values=True):
            given.setdefault(name, []).append(text)
        values, notices = {}, []
        for name in given.keys() & SETTINGS.keys():
            declared = SETTINGS[name]
            try:
                values[name] = declared.read(given[name] if declared.kind is tuple else given[name][-1])
            except InputError as error:
                notices.append(f"In the link, {error} The default is used.")
        unknown = [
            name[:30] for name in given if name not in SETTINGS and not name.startswith(_TRACKING_PREFIXES)
        ]
        if unknown:
            notices.append(
                f"The link has settings that are not known, and are ignored: {', '.join(unknown[:5])}."
            )
        if values.get("common_areas") is False:  # Trends leaves areas out unless a link says otherwise.
            values.setdefault("every_area", True)
        return DEFAULTS.but(**values), sorted(notices)

    def changed(self, keep: Callable[[Setting], bool] = lambda _: True) -> dict[str, Any]:
        """The settings that differ from their defaults."""
        values = vars(self)
        differing = compress(SETTINGS, map(ne, _values_in(values), _DEFAULT_VALUES))
        return {name: values[name] for name in differing if keep(SETTINGS[name])}

    def to_query(self) -> str:
        """The shortest query that restores this. Tables go in the fragment, whose length no server limits."""
        changed = self.changed().items()
        query, fragment = (
            _encode({name: value for name, value in changed if SETTINGS[name].table == is_table})
            for is_table in (False, True)
        )
        return f"{query}#{fragment}" if fragment else query

    def but(self, **changes: Any) -> "Selection":
        """Only the changes are checked, since a page makes dozens of these."""
        if unknown := changes.keys() - SETTINGS.keys():
            raise TypeError(f"There is no setting {min(unknown)}")
        other = object.__new__(Selection)
        vars(other).update(
            vars(self), **{name: SETTINGS[name].read(value) for name, value in changes.items()}
        )
        return other

    def shared(self) -> "Selection":
        """Only what follows the user from page to page."""
        return DEFAULTS.but(**self.changed(lambda declared: declared.shared))

    def as_pin(self) -> str:
        """The value of `pinned` that stands for this selection."""
        return self.shared().but(pinned="", variant=()).to_query() or f"dataset={self.dataset}"

    def pinned_selection(self) -> "Selection | None":
        return Selection.from_query(self.pinned)[0].shared().but(pinned="") if self.pinned else None


SETTINGS = {declared.name: Setting.of(declared) for declared in fields(Selection)}
_DEFAULT_VALUES, _values_in = [declared.default for declared in SETTINGS.values()], itemgetter(*SETTINGS)
DEFAULTS = Selection()  # Its `but` is ten times as quick as the constructor.


def _encode(values: dict[str, Any]) -> str:
    pairs = [(name, text) for name, value in values.items() for text in SETTINGS[name].texts(value)]
    return urlencode(pairs, quote_via=quote, safe=",")
