"""What may not be shown of a dataset that is being published: small groups, and counts of one or two people.

Every function here withholds nothing from a dataset that was opened in the ordinary way.
"""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from data.library.dataset import Dataset
from estimators.core.arrays import Floats
from estimators.own_children.counts import WITH_SPOUSE, Counts, Weighted

SMALLEST_GROUP = 10
SMALLEST_CELL = 3
FEW_PEOPLE = f"Withheld: it would show fewer than {SMALLEST_CELL} people."
_ROUNDING = 1e-9


class GuardedDataset(Dataset):
    """A dataset whose analysis leaves out every group of fewer than `smallest_group` wives aged 15-49."""

    def __init__(self, folder: Path, smallest_group: int) -> None:
        super().__init__(folder)
        self.smallest_group = smallest_group
        # In a weighted sample, no one person adds more than this to a count.
        rows = " UNION ALL ".join(f"SELECT n, n2 FROM {table}" for table in ("people", "wives", "children"))
        ((largest,),) = self.query(f"SELECT max(n2 / n) FROM ({rows}) WHERE n > 0").fetchall()
        self.largest_weight: float = largest or 1


def small_groups(dataset: Dataset, wives: ArrayLike, squares: ArrayLike) -> NDArray[np.bool_]:
    """Which groups are withheld, from their wives aged 15-49: the sums of weights, and of squared weights."""
    wives, squares = np.asarray(wives, dtype=float), np.asarray(squares, dtype=float)
    # Kish's effective size is never more than the number of people.
    effective = np.divide(wives**2, squares, out=np.zeros_like(wives), where=squares > 0)
    return effective + _ROUNDING < (dataset.smallest_group if isinstance(dataset, GuardedDataset) else 0)


def small_group_reason(dataset: Dataset) -> str:
    assert isinstance(dataset, GuardedDataset)
    return f"Withheld: fewer than {dataset.smallest_group} wives."


def wives_in(counts: Counts) -> Weighted:
    """Those aged 15-49 who live with their husbands."""
    women = counts.women
    return Weighted(*(cells[..., WITH_SPOUSE, 15:50].sum((-2, -1)) for cells in (women.n, women.squares)))


def withheld_because(dataset: Dataset, counts: Counts) -> str:
    """Why no figure may be given for the group that has these counts, or nothing if all may be."""
    wives = wives_in(counts)
    return small_group_reason(dataset) if small_groups(dataset, wives.n, wives.squares) else ""


def few_people(dataset: Dataset, people: ArrayLike) -> NDArray[np.bool_]:
    """Which of these head counts could be one or two people. A count of nobody shows nobody."""
    people = np.asarray(people, dtype=float)
    if not isinstance(dataset, GuardedDataset):
        return np.zeros(people.shape, bool)
    return (people > _ROUNDING) & (people + _ROUNDING < SMALLEST_CELL * dataset.largest_weight)


def without_few(dataset: Dataset, people: ArrayLike) -> Floats:
    """The head counts, with NaN for each that is withheld, so that their sum is missing too."""
    return np.where(few_people(dataset, people), np.nan, people)
