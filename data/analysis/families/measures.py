"""What the Families page measures. The names are those of the `families` command."""

from dataclasses import replace

from estimators.core.measures import MEASURES, Measure

LONG_MARRIED = 10  # Years, after which a first birth is rare.
REPORTING_AGE = 40  # Younger wives are those who married young.

_MARRIAGE = [
    replace(MEASURES["marriage_age"], words="women's age at marriage", name="age_at_marriage"),
    replace(MEASURES["age_at_marriage_men"], title="Men's mean age at marriage"),
    Measure(
        f"Age at their wedding, of wives now {REPORTING_AGE} or over",
        unit="years",
        words="the age at which older wives had married",
        name="reported_age_at_marriage",
    ),
    Measure(
        "Women never married at 45–54", ".0f", "%", "the share of women never married", "never_married_women"
    ),
    Measure("Men never married at 45–54", ".0f", "%", "the share of men never married", "never_married_men"),
]
_SPACING = [
    Measure(
        "Had another birth within five years", ".0f", "%", "the share going on to another birth", "going_on"
    ),
    Measure("Mean gap to that birth", ".1f", "years", "the gap between births", "birth_gap"),
]
_CHILDREN = [
    Measure(
        "Children born so far", ".1f", "children per wife", "the number of children born", "children_born"
    ),
    Measure(f"Childless after {LONG_MARRIED} years or more", ".0f", "%", "the share childless", "childless"),
    Measure("Children who had died", ".0f", "%", "the share of children who had died", "children_dead"),
]
FAMILY_MEASURES = {measure.name: measure for measure in (*_MARRIAGE, *_SPACING, *_CHILDREN)}
OF_MARRIAGE, OF_SPACING, OF_CHILDREN = (
    tuple(measure.name for measure in topic) for topic in (_MARRIAGE, _SPACING, _CHILDREN)
)
