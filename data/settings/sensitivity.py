"""The assumptions page."""

from dataclasses import dataclass

from data.settings.declare import setting


@dataclass(frozen=True, kw_only=True)
class SensitivitySettings:
    tested: str = setting(
        "tmfr20",
        "Total tested",
        "The total that the sensitivity tests move. For all women it is always the TFR.",
        choices={"tmfr20": "TMFR20", "tmfr25": "TMFR25"},
    )
