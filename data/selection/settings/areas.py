"""The settings of the Areas page."""

from dataclasses import dataclass

from data.selection.settings.declare import setting


@dataclass(frozen=True, kw_only=True)
class AreaSettings:
    area_measure: str = setting("", "Measure", "What the map shows; TMFR25 by default.")
    raw: bool = setting(False, "Raw values", "Show each area's own figure, chance included.")
    against: str = setting(
        "", "Plot against", "The second measure of the scatter; age at marriage by default."
    )
    sort: str = setting(
        "", "Sort by", "The column that orders the areas; a leading minus puts the highest first."
    )
    beside: str = setting("", "Set beside", "Another dataset to mark among the areas.")
