"""How any page is shown."""

from dataclasses import dataclass

from data.selection.settings.declare import setting


@dataclass(frozen=True, kw_only=True)
class DisplaySettings:
    tab: str = setting("", "Section", "The section of the page; the first by default.")
    as_table: tuple[str, ...] = setting((), "Figures shown as tables", "The figures to show as tables.")
    table_source: str = setting(
        "", "Source of your table", "Where a typed table comes from, for its figures and its report."
    )
    slide: int | None = setting(
        None, "Presentation", "Present one figure at a time, starting from this one.", between=(1, 99)
    )
