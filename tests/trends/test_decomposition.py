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
from estimators.trends.four_populations import decompose, four_populations
from estimators.trends.indices import (
    HUTTERITE_RATES,
    fit_coale_trussell,
    princeton_from_census,
    with_intervals,
)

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


def values(totals):
    return {name: total.value for name, total in totals.items()}


def tfr(four):
    return four.chain[-1, :, 0].sum()


def lives(rng, women, rate=0.3, widowing=0.01):
    """A census of women followed year by year, and the true births and years of wives and widows."""
    age = rng.uniform(15, 56, women)
    wedding = np.where(rng.random(women) < 0.9, 15 + rng.gamma(3, 2.5, women), np.inf)
    widowed = wedding + rng.exponential(1 / widowing, women)
    kind = np.select([age < wedding, age < widowed], [Kind.SINGLE, Kind.MARRIED], Kind.WIDOWED)
    counts, children = np.zeros((len(Kind), AGES)), np.zeros((len(Kind), CHILD_AGES, AGES))
    np.add.at(counts, (kind, age.astype(int)), 1)
    truth = np.zeros((3, 7))
    for back in range(5):
        then = age - back - rng.random(women)
        is_fertile = (then >= 15) & (then < 50)
        has_married, is_wife = (
            is_fertile & (then >= wedding),
            is_fertile & (then >= wedding) & (then < widowed),
        )
        bore = is_wife & (rng.random(women) < (rate(then) if callable(rate) else rate))
        np.add.at(children, (kind[bore], back, age[bore].astype(int)), 1)
        truth += [
            np.bincount((then[who] // 5 - 3).astype(int), minlength=7) for who in (bore, is_wife, has_married)
        ]
    everyone = Weighted(counts, counts)
    return Population(
        Counts(everyone, everyone, Weighted(children, children), np.zeros(CHILD_AGES)), Survival()
    ), truth


def test_widowhood_takes_what_it_truly_took_from_women_widowed_in_the_last_five_years_too():
    population, (births, as_wives, since_wedding) = lives(np.random.default_rng(0), 400_000)
    true_step = 5 * (births / since_wedding - births / as_wives)[1:].sum()
    found = values(four_populations(population).totals("tmfr20"))
    assert found["widowhood"] == pytest.approx(true_step, rel=0.03)
    assert found["married"] == pytest.approx(9, rel=0.01)
    assert found["absent_husbands"] == pytest.approx(0, abs=1e-9)


def test_the_intervals_of_the_parts_hold_what_a_very_large_census_gives():
    rng, regimes = np.random.default_rng(1), ({}, {"rate": 0.2, "widowing": 0.02})

    def parts(women):
        return decompose(
            *(four_populations(lives(rng, women, **one)[0], seed) for seed, one in enumerate(regimes))
        )

    true, names = parts(300_000), ("marital_fertility", "widowhood", "marriage")
    held = [
        [found[name].lower <= true[name].value <= found[name].upper for name in names]
        for found in (parts(6000) for _ in range(40))
    ]
    assert 0.9 <= np.mean(held) <= 0.99


def test_each_population_has_the_rate_that_it_was_built_with():
    found = four_populations(census(present=600, absent=50, widowed=100))
    levels = {"present": 9, "married": 9 * 600 / 650, "ever_married": 7.2, "all": 5.4}
    steps = {"absent_husbands": -9 / 13, "widowhood": 7.2 - 9 * 600 / 650, "marriage": -1.8, "unlinked": 0}
    assert values(found.totals("tmfr20")) == pytest.approx(levels | steps)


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
    first, second = four_populations(census()), four_populations(census(**change))
    parts = values(decompose(first, second))
    assert (tfr(first), tfr(second)) == pytest.approx((6.3, 6.3 + births))
    assert parts == pytest.approx(dict.fromkeys(parts, 0) | {cause: births})


def test_ages_without_wives_are_set_aside_and_the_parts_still_add_up():
    late = census()
    late.counts.women.n[Kind.SINGLE, :20] = 1000
    late.counts.women.n[Kind.MARRIED, :20] = 0
    late.counts.children.n[Kind.MARRIED, :, :20] = 0
    first, second = four_populations(census()), four_populations(late)
    parts = values(decompose(first, second))
    assert parts["unsplit"] < 0
    assert sum(parts.values()) == pytest.approx(tfr(second) - tfr(first))


def test_princeton_indices_of_a_census():
    population = census(present=600, single_rate=0.02)
    overall = estimate_fertility(population, "overall")
    indices = princeton_from_census(population, overall, 8 / 188)
    assert indices.married == pytest.approx(0.6)
    assert indices.marital == pytest.approx(0.3 / HUTTERITE_RATES.mean())
    assert indices.non_marital == pytest.approx(0.02 / HUTTERITE_RATES.mean())
    unknown = princeton_from_census(population, overall, None)
    assert np.isnan(unknown.non_marital) and unknown.marital == pytest.approx(indices.marital * 188 / 180)


@pytest.mark.parametrize("variant", ["F", "D"])
def test_the_intervals_of_m_and_m_hold_what_a_very_large_census_gives(variant):
    rng = np.random.default_rng(2)

    def fitted(women):
        population = lives(rng, women, rate=lambda age: np.interp(age, [20, 35, 50], [0.45, 0.3, 0]))[0]
        marital = estimate_fertility(population, variant)
        fit = fit_coale_trussell(marital.five_year.births[1:], marital.five_year.exposure[1:])
        return with_intervals(fit, population, marital)

    true = fitted(600_000)
    held = [
        [one.lower <= t.value <= one.upper for one, t in zip(fitted(1000), true, strict=True)]
        for _ in range(150)
    ]
    assert np.mean(held, axis=0) == pytest.approx([0.95, 0.95], abs=0.04)
