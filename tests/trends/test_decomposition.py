from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from estimators.own_children.counts import AGES, CHILD_AGES, Counts, Kind, Survival, Weighted
from estimators.own_children.population import Population
from estimators.own_children.rates import estimate_fertility
from estimators.trends.decomposition import split_chain, split_product
from estimators.trends.four_populations import decompose, four_populations, princeton_from_census
from estimators.trends.indices import HUTTERITE_RATES

quick = settings(derandomize=True, deadline=None, max_examples=40)
factors = arrays(float, 4, elements=st.floats(0, 5))
chains = arrays(float, (5, 7), elements=st.one_of(st.just(0.0), st.floats(0.01, 3)))


@quick
@given(factors, factors)
def test_parts_are_the_mean_over_every_order_of_change(first, second):
    expected = np.zeros(4)
    for order in permutations(range(4)):
        now = first.copy()
        for factor in order:
            before = now.prod()
            now[factor] = second[factor]
            expected[factor] += (now.prod() - before) / 24
    assert split_product(first, second) == pytest.approx(expected, abs=1e-9)


@quick
@given(chains, chains)
def test_parts_sum_to_the_whole_and_reverse_with_the_comparison(first, second):
    parts, unsplit = split_chain(first, second)
    assert parts.sum() + unsplit == pytest.approx(second[-1].sum() - first[-1].sum(), abs=1e-6)
    assert split_chain(second, first)[0] == pytest.approx(-parts, abs=1e-6)


def census(present=600, absent=0, widowed=0, rate=0.3, unlinked=0.0, single_rate=0.0):
    """1,000 women of every age. Only wives with a husband at home have children, unless `single_rate`."""
    women, children = np.zeros((len(Kind), AGES)), np.zeros((len(Kind), CHILD_AGES, AGES))
    single = 1000 - present - absent - widowed
    numbers = {Kind.MARRIED: present, Kind.SPOUSE_ABSENT: absent, Kind.WIDOWED: widowed, Kind.SINGLE: single}
    for kind, number in numbers.items():
        women[kind] = number
    for age in range(CHILD_AGES):
        children[Kind.MARRIED, age, age + 15 : age + 51] = present * rate
        children[Kind.SINGLE, age, age + 15 : age + 51] = single * single_rate
    lost = children.sum(axis=(0, 2)) * unlinked
    everyone = Weighted(women, women)
    return Population(Counts(everyone, everyone, Weighted(children, children), lost), Survival())


def test_each_population_has_the_rate_that_it_was_built_with():
    found = four_populations(census(present=600, absent=50, widowed=100))
    levels = {"present": 9, "married": 9 * 600 / 650, "ever_married": 7.2, "all": 5.4}
    steps = {"absent_husbands": -9 / 13, "widowhood": 7.2 - 9 * 600 / 650, "marriage": -1.8, "unlinked": 0}
    assert found.totals(20) == pytest.approx(levels | steps)


@pytest.mark.parametrize(
    ("change", "cause", "births"),
    [
        ({"rate": 0.2}, "marital_fertility", -2.1),
        ({"present": 500, "absent": 100}, "absent_husbands", -1.05),
        ({"present": 500, "widowed": 100}, "widowhood", -1.05),
        ({"present": 700}, "marriage", 1.05),
        ({"unlinked": 0.1}, "unlinked", 0.63),
    ],
)
def test_a_single_cause_takes_the_whole_difference(change, cause, births):
    difference = decompose(four_populations(census()), four_populations(census(**change)))
    assert difference.first == pytest.approx(6.3)
    assert difference.second == pytest.approx(6.3 + births)
    assert difference.parts == pytest.approx(dict.fromkeys(difference.parts, 0) | {cause: births})


def test_ages_without_wives_are_set_aside_and_the_parts_still_add_up():
    late = census()
    late.counts.women.n[Kind.SINGLE, :20] = 1000
    late.counts.women.n[Kind.MARRIED, :20] = 0
    late.counts.children.n[Kind.MARRIED, :, :20] = 0
    difference = decompose(four_populations(census()), four_populations(late))
    assert difference.parts["unsplit"] < 0
    assert sum(difference.parts.values()) == pytest.approx(difference.second - difference.first)


def test_princeton_indices_of_a_census():
    population = census(present=600, single_rate=0.02)
    indices = princeton_from_census(population, estimate_fertility(population, "overall"))
    assert indices.married == pytest.approx(0.6)
    assert indices.marital == pytest.approx(0.3 / HUTTERITE_RATES.mean())
    assert indices.non_marital == pytest.approx(0.02 / HUTTERITE_RATES.mean())
