"""What can be mapped."""

from dataclasses import dataclass

from data.geography.stored import published_measures
from data.mortality.census import mortality_obstacle
from data.selection.resolving import Resolved
from estimators.own_children.results import Total


@dataclass(frozen=True)
class Measure:
    name: str
    title: str  # For a control or a heading.
    words: str  # To stand in a sentence.
    unit: str = ""
    format: str = ".1f"
    size: str = ""  # What a figure rests on: the funnel plot's axis.
    # The colours span at least this share of the middle value either way, so that small gaps look small.
    least_reach: float = 0.25
    highest: float = float("inf")

    @property
    def axis(self) -> str:
        unit = self.unit[:1].upper() + self.unit[1:]
        return self.title if self.title.startswith(unit) else unit

    @property
    def option(self) -> str:
        """With its abbreviation first, since a narrow list cuts off the end."""
        words, _, short = self.title.partition(" (")
        return f"{short[:-1]}: {words.lower()}" if short and self.unit else self.title

    def text(self, value: float) -> str:
        return f"{value:{self.format}}" + "%" * self.unit.startswith("%")

    def interval(self, total: Total) -> str:
        """To follow its value; blank if it has none."""
        return f" ({self.text(total.lower)} to {self.text(total.upper)})" * (total.lower <= total.upper)

    def with_unit(self, value: float) -> str:
        return f"{self.text(value)} {self.unit.removeprefix('% ')}".strip()


_BIRTHS = "Births expected in five years"
MEASURES = {
    measure.name: measure
    for measure in (
        Measure(
            "tmfr25",
            "Children per marriage from 25 (TMFR25)",
            "marital fertility",
            "children per marriage from 25",
            size=_BIRTHS,
        ),
        Measure(
            "tmfr20",
            "Children per marriage from 20 (TMFR20)",
            "marital fertility from 20",
            "children per marriage from 20",
            size=_BIRTHS,
        ),
        Measure("tfr", "Children per woman (TFR)", "total fertility", "children per woman", size=_BIRTHS),
        Measure(
            "age_at_marriage",
            "Women's mean age at marriage (SMAM)",
            "age at marriage",
            "years",
            size="Women aged 15–54",
            least_reach=0.08,
        ),
        Measure(
            "share_married",
            "Share of women married",
            "the share married",
            "% of women aged 15–49",
            ".0f",
            "Women aged 15–49",
            highest=100,
        ),
        Measure(
            "link_rate",
            "Link rate",
            "the link rate",
            "% of under-fives linked to a mother",
            ".0f",
            "Children under five",
            0.06,
            100,
        ),
        Measure(
            "illegitimacy_ratio",
            "Illegitimacy ratio",
            "the illegitimacy ratio",
            "% of births",
            size="Registered births",
            least_reach=0.4,
            highest=100,
        ),
        Measure(
            "illegitimate_rate",
            "Illegitimate fertility rate",
            "illegitimate fertility",
            "births per 1,000 unmarried women",
            size="Years lived by unmarried women",
            least_reach=0.4,
        ),
        Measure(
            "child_mortality",
            "Under-five mortality",
            "under-five mortality",
            "deaths by age five per 1,000 births",
            ".0f",
            "Children born",
            0.3,
        ),
        Measure(
            "marital_rate",
            "Marital fertility rate",
            "the marital fertility rate",
            "births per 1,000 wives",
            ".0f",
        ),
        Measure(
            "age_at_marriage_men",
            "Men's mean age at marriage (SMAM)",
            "men's age at marriage",
            "years",
            least_reach=0.08,
        ),
        Measure(
            "infant_mortality",
            "Infant mortality",
            "infant mortality",
            "deaths by age one per 1,000 births",
            ".0f",
        ),
        Measure(
            "early_child_mortality",
            "Early child mortality",
            "early child mortality",
            "deaths at ages 1–4 per 1,000",
            ".0f",
        ),
    )
}
_OF_ALL_WOMEN = "It needs unmarried women and their children, who are in no group that goes by the husband."


def measure_named(name: str) -> Measure:
    """A published table may have measures of its own, known only by their headings."""
    return MEASURES.get(name) or Measure(name, name, name, format=",.6g")


def obstacles(chosen: Resolved) -> dict[str, str]:
    """The measures to offer, each with the reason why this selection cannot have it, or a blank."""
    dataset = chosen.dataset
    if not dataset.has_people:
        own = published_measures(dataset)
        return dict.fromkeys([*(name for name in MEASURES if name in own), *own], "")
    of_all_women = _OF_ALL_WOMEN * chosen.is_wives_only
    has_births = dataset.query("SELECT count(area) FROM registered_births").fetchall()[0][0]
    is_subgroup = chosen.is_wives_only or chosen.selection.where
    of_births = "Registered births are not divided by group." if is_subgroup else ""
    return {
        **dict.fromkeys(("tmfr25", "tmfr20"), ""),
        **dict.fromkeys(("tfr", "age_at_marriage", "share_married", "link_rate"), of_all_women),
        **dict.fromkeys(
            ("illegitimacy_ratio", "illegitimate_rate"),
            of_births
            if has_births
            else "It needs registered births by area: attach them under Illegitimacy.",
        ),
        "child_mortality": mortality_obstacle(chosen),
    }
