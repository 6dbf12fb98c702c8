"""Annual TFRs against the R package fertestr, on its own example: Colombia in 1978."""

import numpy as np
import pandas as pd
import pytest

from estimators.own_children.counts import AGES, CHILD_AGES, Counts, Kind, Survival
from estimators.own_children.population import Population
from estimators.own_children.rates import estimate_annual_fertility
from tests.own_children.populations import full_count
from tests.paths import OUTSIDE, needs_outside

FOLDER = OUTSIDE / "colombia-1978"


@needs_outside
def test_annual_tfrs_are_within_half_a_percent_of_fertestr():
    table = pd.read_csv(FOLDER / "crosstab.csv").query("ages_c < @CHILD_AGES")
    is_linked = table.ages_w != 99
    linked = table[is_linked]
    women, children = np.zeros((len(Kind), AGES)), np.zeros((len(Kind), CHILD_AGES, AGES))
    women[Kind.UNKNOWN, linked.ages_w] = linked.counts_w
    children[Kind.UNKNOWN, linked.ages_c, linked.ages_w] = linked.counts_c
    unlinked = table[~is_linked].groupby("ages_c").counts_c.sum().to_numpy(float)
    counts = Counts(full_count(women), full_count(np.zeros_like(women)), full_count(children), unlinked)

    life_table = pd.read_csv(FOLDER / "survival.csv").set_index("age").reindex(range(AGES))
    alive = life_table.Lx_f.to_numpy()
    then = np.subtract.outer(np.arange(AGES), np.arange(CHILD_AGES + 1))
    survival = Survival(life_table.Lx_b.to_numpy()[:CHILD_AGES], alive[:, None] / alive[then])

    ours = [year.totals["tfr"].value for year in estimate_annual_fertility(Population(counts, survival))]
    rates = pd.read_csv(FOLDER / "fertestr-output.csv").query("15 <= ages_m <= 49")
    rates["group"] = rates.ages_m // 5
    groups = rates.groupby(["ref_year", "group"])[["births", "women"]].sum()
    theirs = (5 * groups.births / groups.women).groupby("ref_year").sum().sort_index(ascending=False)
    assert ours[:14] == pytest.approx(theirs.to_numpy()[:14], rel=0.005)
