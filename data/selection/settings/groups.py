"""Choosing among a dataset's own groups."""

from dataclasses import dataclass

from data.selection.settings.declare import setting


@dataclass(frozen=True, kw_only=True)
class GroupSettings:
    where: tuple[str, ...] = setting(
        (), "Group", "One value of a group, as GROUP=VALUE; everyone by default.", shared=True
    )
    among: tuple[str, ...] = setting(
        (), "Groups shown", "The groups that a comparison shows; the largest by default."
    )
    hold: tuple[str, ...] = setting(
        (), "Holding equal", "A group to hold equal in a comparison. With year, the censuses are pooled."
    )
