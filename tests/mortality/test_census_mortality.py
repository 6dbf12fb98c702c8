"""Child mortality from children born and living, against simulated truth."""

import numpy as np
import pytest

import fertility_explorer as fe
from components.pages.assumptions.mortality import census_mortality_blocks
from data.analysis.assumptions.child_mortality import mortality_by_group
from data.analysis.own_children import estimates_for
from data.library import Library
from data.mortality.choice import choose_survival, survival_by
from data.selection import Selection
from data.selection.resolving import resolve
from estimators.mortality.life_tables import model_life_table
from estimators.mortality.surviving_children import ChildrenBorn, child_mortality

SIMULATED = Selection(dataset="england-wales-simulated", year=1911)


def families(random, wives, q5):
    """Each wife's children are born evenly over ten years, and share her frailty."""
    born = random.poisson(3, wives)
    mother = np.repeat(np.arange(wives), born)
    age = random.integers(0, 10, len(mother))
    dies = (
        random.random(len(mother))
        < (1 - model_life_table(q5)[age]) * random.choice([0.3, 1.7], wives)[mother]
    )
    return born, np.bincount(mother, dies, wives).astype(int), mother[~dies], age[~dies]


def summed(born, dead, _mothers, ages):
    squares = (born @ born, born @ dead, dead @ dead)
    return ChildrenBorn(born.sum(), dead.sum(), squares, np.bincount(ages, minlength=15))


@pytest.mark.parametrize("q5", [0.08, 0.3])
def test_a_parish_gets_the_truth_on_average_and_an_interval_that_holds_it(q5):
    random = np.random.default_rng(1)
    found = [child_mortality(summed(*families(random, 80, q5))) for _ in range(400)]
    assert np.mean([one.q5 for one in found]) == pytest.approx(q5, rel=0.03)
    assert 0.92 <= np.mean([one.lower <= q5 <= one.upper for one in found]) <= 0.98


def test_shrinking_lowers_the_error_of_small_groups_and_leaves_large_ones():
    random = np.random.default_rng(2)
    whole = summed(*families(random, 20_000, 0.18))
    truths = 0.18 * np.exp(random.normal(0, 0.25, 200))
    found = [child_mortality(summed(*families(random, 15, q5)), whole) for q5 in truths]
    shrunk, raw = (np.std([getattr(one, name) for one in found] - truths) for name in ("q5", "raw"))
    assert shrunk < 0.7 * raw
    large = child_mortality(summed(*families(random, 20_000, 0.3)), whole)
    assert large.q5 == pytest.approx(large.raw, rel=0.005)


def test_each_group_of_the_simulated_census_gets_its_births_within_2_per_cent(bundled):
    everyone = resolve(bundled, SIMULATED)
    groups = [
        everyone.within(by, label)
        for by in ("place_type", "social_class")
        for label in everyone.dataset.labels(by)
    ]

    def error(group, mortality):
        # The dataset's own tables are the death rates that the simulation used.
        found, true = (estimates_for(bundled, group.but(mortality=m))["C"] for m in (mortality, "own"))
        return abs(found.working.births.sum() / true.working.births.sum() - 1)

    assert "the wives' own answers" in choose_survival(everyone.but(mortality="census")).description
    assert max(error(group, "census") for group in [everyone, *groups]) < 0.02
    assert max(error(group, "national") for group in groups) > 0.03


@pytest.mark.parametrize("mortality", ["own", "national", "census", "none"])
def test_areas_taken_together_get_what_each_gets_alone(bundled, mortality):
    chosen = resolve(bundled, SIMULATED.but(mortality=mortality, mortality_change=10))
    areas = chosen.dataset.labels("area")[:4]
    for area, together in zip(areas, survival_by(chosen, ["area"], [(area,) for area in areas]), strict=True):
        alone = choose_survival(chosen.within("area", area)).survival
        np.testing.assert_allclose(together.children, alone.children)
        np.testing.assert_allclose(together.women, alone.women)


def write_census(path, religions, year=1911, living=True):
    random, lines = np.random.default_rng(3), []
    for religion, (wives, q5) in religions.items():
        born, dead, mothers, ages = families(random, wives, q5)
        for wife in range(wives):
            home, answers = f"{year},{religion}{wife}", f"10,{born[wife]},{born[wife] - dead[wife] * living}"
            lines += [
                f"{home},1,M,38,married,,2,{religion},,,",
                f"{home},2,F,{25 + wife % 20},married,,1,{religion},{answers}",
            ]
            lines += [
                f"{home},{3 + at},F,{age},single,2,,{religion},,,"
                for at, age in enumerate(ages[mothers == wife])
            ]
    heading = (
        "year,household,person,sex,age,marital_status,mother,spouse,place_type,years_married,children_born"
    )
    path.write_text("\n".join([f"{heading},children_living", *lines]))
    return path


def test_groups_with_equal_births_are_told_apart_only_by_their_deaths(tmp_path):
    census = write_census(tmp_path / "c.csv", {"Slum": (1500, 0.3), "Suburb": (1500, 0.08)})
    report = fe.import_census(census, "town", library=tmp_path / "library", census_mortality=True)
    assert report["years"]["1911"]["q5"] == pytest.approx(0.19, abs=0.015)
    library = Library(tmp_path / "library")
    chosen = resolve(library, Selection(dataset="town"))
    found = mortality_by_group(library, chosen, "place_type")
    slum, suburb = found.groups
    assert [slum.mortality.q5, suburb.mortality.q5] == pytest.approx([0.3, 0.08], abs=0.02)
    assert slum.with_own.value == pytest.approx(suburb.with_own.value, rel=0.08)
    assert slum.with_common.value < 0.85 * suburb.with_common.value
    assert estimates_for(library, chosen.within("place_type", "Slum"))["F"].totals["tmfr25"] == slum.with_own
    answer, figure = census_mortality_blocks(library, chosen, "place_type")
    assert f"About {1000 * report['years']['1911']['q5']:.0f} children in 1,000" in answer.title
    assert "(Suburb) to" in answer.subtitle
    assert [row[1].value for row in figure.rows.cells] == [
        1000 * slum.mortality.q5,
        1000 * suburb.mortality.q5,
    ]


def test_mortality_explains_part_of_the_gap_between_miners_and_professionals(bundled):
    explanation = mortality_by_group(bundled, resolve(bundled, SIMULATED), "social_class").explanation
    assert (explanation.higher, explanation.lower) == ("Miners", "Professional")

    def gap(mortality):
        miners, professionals = (
            estimates_for(bundled, resolve(bundled, SIMULATED.but(social_class=label, mortality=mortality)))
            for label in ("Miners", "Professional")
        )
        return miners["F"].totals["tmfr25"].value - professionals["F"].totals["tmfr25"].value

    assert explanation.from_mortality.value == pytest.approx(gap("own") - gap("national"), abs=0.06)


def test_a_census_that_did_not_ask_borrows_and_says_so(tmp_path):
    files = [
        write_census(tmp_path / "a.csv", {"Town": (200, 0.15)}),
        write_census(tmp_path / "b.csv", {"Town": (150, 0.15)}, year=1901, living=False),
    ]
    fe.import_census(files, "two", library=tmp_path / "library", census_mortality=True, country="Ireland")
    for year, is_borrowed in ((1901, True), (1911, False)):
        notes = fe.estimate("two", year=year, library=tmp_path / "library")["note"]
        assert set(notes.str.contains("borrowed from the census of 1911")) == {is_borrowed}


def test_answers_with_no_deaths_are_refused(tmp_path):
    census = write_census(tmp_path / "c.csv", {"Town": (50, 0.15)}, living=False)
    with pytest.raises(fe.InputError, match="cannot give its own child mortality"):
        fe.import_census(census, "none", library=tmp_path / "library", census_mortality=True)
