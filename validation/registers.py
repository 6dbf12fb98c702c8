"""Censuses made from dated marriages and births, whose true rates can be counted directly.

The source is the table of birth intervals in Skellefteå, from the Demographic Data Base at Umeå, through
Broström's R package eha. No child dies in it and no age is misreported, so it tests only the exposure.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from data.importing.run import import_census
from data.importing.settings import ImportSettings
from estimators.own_children.counts import FERTILE_AGES
from estimators.own_children.truth import TrueFertility

# A record that ends at about 47 was closed for her age, and not by a death.
_CLOSED_FOR_AGE = 46.5


@dataclass(frozen=True)
class Register:
    """Dates are years with their fractions."""

    wives: pd.DataFrame  # By id: `born`, `wedding`, and the marriage's `end`.
    births: pd.DataFrame  # The mother's `id`, and the `date`.

    def truth(self, day: int) -> TrueFertility:
        """Births and years lived married in the five years before, in marriages that ended then too."""
        births = self.births[self.births.date.between(day - 5, day)]
        ages = np.floor(births.date.to_numpy() - self.wives.born[births.id].to_numpy())
        birthdays = self.wives.born.to_numpy() + FERTILE_AGES[:, None]
        start = np.maximum(birthdays, self.wives.wedding.clip(lower=day - 5).to_numpy())
        end = np.minimum(birthdays + 1, self.wives.end.clip(upper=day).to_numpy())
        return TrueFertility((ages == FERTILE_AGES[:, None]).sum(1), (end - start).clip(0).sum(1))

    def census(self, day: int) -> pd.DataFrame:
        """On 1 January. Each woman has a household of her own, and later brides are the single women."""
        women = self.wives[(self.wives.end > day) & (day - self.wives.born).between(15, 60)]
        women = women.assign(age=np.floor(day - women.born), household=women.index, person=1, sex="F")
        wives, single = women[women.wedding < day], women[women.wedding >= day]
        born = self.births[self.births.date.between(day - 15, day) & self.births.id.isin(wives.index)]
        children = pd.DataFrame(
            {
                "household": born.id,
                "person": 3 + born.groupby("id").cumcount(),
                "age": np.floor(day - born.date),
            }
        )
        people = [
            wives.assign(marital_status="married", spouse=2, years_married=np.floor(day - wives.wedding)),
            wives.assign(marital_status="married", spouse=1, person=2, sex="M", age=wives.age + 2),
            single.assign(marital_status="single"),
            children.assign(marital_status="single", sex="F", mother=1),
        ]
        everyone = pd.concat(people, ignore_index=True).drop(columns=["born", "wedding", "end"])
        return everyone.assign(year=day).sort_values(["household", "person"]).convert_dtypes()

    def import_censuses(self, days: Sequence[int], name: str, library_folder: Path) -> None:
        path = library_folder / f"{name}.csv"
        pd.concat(map(self.census, days)).to_csv(path, index=False)
        import_census([path], ImportSettings(name=name), library_folder)


def read_register(path: Path) -> Register:
    """Each interval's length is exact, but the age and year at its start are rounded."""
    intervals = pd.read_csv(path).rename(columns={"next.ivl": "length"})
    intervals = intervals[intervals.groupby("id").parity.transform("min") == 0]
    since_wedding = intervals.groupby("id").length.cumsum() - intervals.length

    def at_wedding(rounded: pd.Series) -> pd.Series:
        """The middle of the range that all of a wife's rounded figures allow."""
        return (rounded - since_wedding).groupby(intervals.id).agg(["min", "max"]).mean(axis=1)

    wedding, age = at_wedding(intervals.year), at_wedding(intervals.age)
    lasted = intervals.groupby("id").length.sum()
    end = (wedding + lasted).where(age + lasted < _CLOSED_FOR_AGE, np.inf)
    dates = intervals.id.map(wedding) + since_wedding + intervals.length
    return Register(
        pd.DataFrame({"born": wedding - age, "wedding": wedding, "end": end}),
        pd.DataFrame({"id": intervals.id, "date": dates})[intervals.event == 1],
    )
