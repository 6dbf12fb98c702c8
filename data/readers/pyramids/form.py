"""What a table of pyramids can hold: a row a population, or counts by age and sex, or a row a person."""

from data.readers.pyramids.records import WOMEN_COLUMNS
from data.tables.ages import take_age
from data.tables.forms import Field, Form
from data.tables.periods import take_period
from data.tables.sexes import take_sex
from estimators.pyramids.closed_forms import WOMEN_AGES

_AGE = ("age group", "ages", "age band", "AgeGrp", "age in years", "age last birthday", "age class",
        "single year of age", "age name", "c_age_name", "alder", "ålder")  # fmt: skip
_COUNT = ("population", "pop", "persons", "people", "number", "n", "obs_value", "observation", "value",
          "freq", "frequency", "total")  # fmt: skip
_CHILDREN = ("C0-4", "children", "children 0-4", "children under 5", "children aged 0-4", "under 5")
_WOMEN = ("W15-49", "women", "women 15-49", "women aged 15-49", "females 15-49")
_WOMEN_WORDS = ("W", "women", "women aged", "females", "F")
_MORTALITY = ("q5", "under-five mortality", "under 5 mortality", "child mortality", "u5mr")

FORM = Form(
    fields=(
        Field("age", "Age, or age group", _AGE, take=take_age),
        Field("sex", "Sex", ("gender name", "gender", "køn", "kjønn", "kön"), repeats=True, take=take_sex),
        Field("count", "People of that age and sex", _COUNT, is_count=True),
        Field("C", "Children under 5", _CHILDREN, is_count=True),
        Field("W", "Women aged 15–49", _WOMEN, is_count=True),
        *(
            Field(
                name,
                f"Women aged {age}–{age + 4}",
                tuple(f"{word} {age}-{age + 4}" for word in _WOMEN_WORDS),
                is_count=True,
            )
            for name, age in zip(WOMEN_COLUMNS, WOMEN_AGES, strict=True)
        ),
        Field("females", "Females of that age", ("female",), is_count=True),
        Field("males", "Males of that age", ("male",), is_count=True),
        Field(
            "year",
            "Year or date",
            ("census_year", "time_period", "time", "date"),
            repeats=True,
            take=take_period,
        ),
        Field(
            "deaths_per_1000",
            "Deaths before age 5, per 1,000 births",
            tuple(
                f"{name} per {size}"
                for name in _MORTALITY
                for size in ("1000", "1000 births", "1000 live births")
            ),
        ),
        Field(
            "q5",
            "Deaths before age 5, as a share",
            ("5q0", "under-five mortality", "under 5 mortality", "u5mr"),
        ),
        Field("weight", "A person's sample weight", ("perwt", "person weight", "sample weight")),
        Field("fertile_years", "Years of age that W spans"),
        Field("child_years", "Years of age that C spans"),
    ),
    enough=(("age", "sex", "count"), *(("C", women) for women in ("W", *WOMEN_COLUMNS))),
    measures=("count",),
    has_labels=True,
)
