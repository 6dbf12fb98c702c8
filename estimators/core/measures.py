"""One record of each thing that is measured: its names, its unit and its decimals."""

from dataclasses import dataclass

from estimators.core.estimate import Estimate
from estimators.core.wording import capitalised, estimate_text


@dataclass(frozen=True)
class Measure:
    title: str  # For a control, a heading or an axis.
    format: str = ".1f"
    unit: str = ""  # To follow a number. One that begins with "%" puts that sign on every number.
    words: str = ""  # To stand in a sentence.
    name: str = ""  # In addresses, commands and tidy tables.
    heading: str = ""  # Its column in downloads, where a release gave it other words than the title's.

    @property
    def sign(self) -> str:
        return "%" if self.unit.startswith("%") else ""

    @property
    def axis(self) -> str:
        """The unit, unless the title gives it."""
        unit = capitalised(self.unit)
        return self.title if unit in ("", "%") or self.title.startswith(unit) else unit

    def text(self, figure: Estimate | float) -> str:
        """Such as "5.9 (5.8 to 6.1)", or for a bare number "5.9"."""
        return estimate_text(Estimate.of(figure), self.format, self.sign)

    def with_unit(self, figure: Estimate | float) -> str:
        """Such as "5.9 children per woman (5.8 to 6.1)"."""
        return estimate_text(Estimate.of(figure), self.format, self.unit)


_RELEASED_HEADINGS = {
    "tmfr25": "Children per marriage from 25 (TMFR25)",
    "tmfr20": "Children per marriage from 20 (TMFR20)",
}


def _record(name: str, title: str, words: str, unit: str, format: str = ".1f") -> tuple[str, Measure]:
    return name, Measure(title, format, unit, words, name, _RELEASED_HEADINGS.get(name, ""))


MEASURES = dict(
    [
        _record(
            "tmfr25",
            "Children if married from 25 to 50 (TMFR25)",
            "marital fertility",
            "children if married from 25 to 50",
        ),
        _record(
            "tmfr20",
            "Children if married from 20 to 50 (TMFR20)",
            "marital fertility from 20",
            "children if married from 20 to 50",
        ),
        _record("tfr", "Children per woman (TFR)", "total fertility", "children per woman"),
        *(
            _record(name, f"Children per woman{how} ({short})", short, "children per woman", ".2f")
            for name, short, how in (
                ("xtfr", "xTFR", ""),
                ("itfr", "iTFR", ""),
                ("xtfr_plus", "xTFR+", ", allowing for deaths"),
                ("itfr_plus", "iTFR+", ", allowing for deaths"),
            )
        ),
        _record(
            "general_rate",
            "General fertility rate",
            "the general fertility rate",
            "births a year per 1,000 women aged 15–49",
            ".0f",
        ),
        _record(
            "children_per_100_births",
            "Children under five per 100 births",
            "the ratio of children to births",
            "under-fives per 100 births registered",
            ".0f",
        ),
        *(
            _record(
                f"{name}_change",
                f"Change in {words}",
                f"the change in {words}",
                "% of the figure a census earlier",
                ".0f",
            )
            for name, words in (("xtfr", "xTFR"), ("general_rate", "the general fertility rate"))
        ),
        _record("age_rate", "Births per 1,000", "the birth rate", "births per 1,000 a year", ",.0f"),
        _record("marriage_age", "Women's mean age at marriage", "age at marriage", "years"),
        # The same with no smoothing of the shares single, as publishers give it.
        _record("age_at_marriage", "Women's mean age at marriage (SMAM)", "age at marriage", "years"),
        _record(
            "share_married", "Share of women married", "the share married", "% of women aged 15–49", ".0f"
        ),
        _record("link_rate", "Link rate", "the link rate", "% of under-fives linked to a mother", ".0f"),
        _record("illegitimacy_ratio", "Illegitimacy ratio", "the illegitimacy ratio", "% of births"),
        _record(
            "illegitimate_rate",
            "Illegitimate fertility rate",
            "illegitimate fertility",
            "births per 1,000 unmarried women",
        ),
        _record(
            "child_mortality",
            "Under-five mortality",
            "under-five mortality",
            "deaths by age five per 1,000 births",
            ".0f",
        ),
        _record(
            "marital_rate",
            "Marital fertility rate",
            "the marital fertility rate",
            "births per 1,000 wives",
            ".0f",
        ),
        _record("age_at_marriage_men", "Men's mean age at marriage (SMAM)", "men's age at marriage", "years"),
        _record(
            "infant_mortality",
            "Infant mortality",
            "infant mortality",
            "deaths by age one per 1,000 births",
            ".0f",
        ),
        _record(
            "early_child_mortality",
            "Early child mortality",
            "early child mortality",
            "deaths at ages 1–4 per 1,000",
            ".0f",
        ),
    ]
)
