import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.model_life_table import errors_in_births
from data.mortality.sources import MortalitySources
from data.mortality.survival_table import write_mortality
from estimators.errors import InputError
from estimators.mortality.life_tables import (
    model_life_table,
    q5_given,
    survival_along_diagonals,
    survival_in_table,
)
from tests.paths import CHECKS, OUTSIDE, needs_outside

YOUNG = "age,Lx\n0,0.9\n1,0.85\n2,0.83\n3,0.82\n4,0.81\n"


class Written:
    def __init__(self, folder, files, years, **figures):
        paths = [folder / f"table{index}.csv" for index in range(len(files))]
        for path, text in zip(paths, files, strict=True):
            path.write_text(text)
        self.warnings = []
        self.years = write_mortality(folder, years, MortalitySources(paths, **figures), self.warnings.append)
        self.sources = {year: mortality.description for year, mortality in self.years.items()}
        self.rows = pd.read_parquet(folder / "survival.parquet")

    def children(self, condition="year > 0"):
        return self.rows.query(f"kind == 'child' and {condition}")["probability"].tolist()

    def women(self):
        return self.rows.query("kind == 'woman'").set_index(["age", "years_back"])["probability"]


@pytest.fixture
def written(tmp_path):
    return lambda *files, years=(1911,), **figures: Written(tmp_path, files, years, **figures)


def hmd_text(country, sex, years, hazard):
    """An invented series in which everyone dies at `hazard(year)`."""
    rows = [f"  {y}  {age}  {1e5 * np.exp(-hazard(y) * (age + 0.5)):.4f}" for y in years for age in range(70)]
    return "\n".join(
        [f"{country}, Life tables (period 1x1), {sex}\tLast modified", "", "  Year  Age  Lx", *rows]
    )


def test_a_single_table_is_kept_exactly(written):
    table = pd.read_csv(CHECKS / "life-table.csv")
    result = written((CHECKS / "life-table.csv").read_text())
    assert result.children() == table["Lx"][:15].tolist()
    female = table["Lx_female"]
    assert result.women().to_dict() == {
        (x, n): female[x] / female[x - n] for x in range(15, 66) for n in range(16)
    }
    assert result.warnings == []


def test_a_table_of_young_children_gives_only_what_it_knows(written):
    result = written("AGE;lx;Lx\n" + "".join(f"{age};100 000;{90 - age} 000\n" for age in range(5)))
    assert result.children() == [0.9, 0.89, 0.88, 0.87, 0.86]
    assert result.women().empty


def test_survivors_on_birthdays_are_turned_into_years_lived(written):
    result = written("age,lx\n0,1000\n1,900\n2,880\n3,870\n4,860\n5,850")
    assert result.children() == pytest.approx([0.931, 0.89, 0.875, 0.865, 0.855])
    assert "taken as lx" in result.warnings[0]


def test_cohorts_carry_an_epidemic_only_if_they_lived_through_it(written):
    def hazard(year):
        return 0.11 if year == 1908 else 0.01

    years = range(1890, 1915)
    result = written(
        hmd_text("Utopia", "Females", years, lambda y: hazard(y) / 2),
        hmd_text("Utopia", "Total", years, hazard),
    )
    # At mid-1911, those aged 3 were born about New Year 1908. Those aged 4 and over lived all through it.
    extra = -np.log(result.children()) - 0.01 * (np.arange(15) + 0.5)
    assert extra[[0, 1, 4, 14]] == pytest.approx([0, 0, 0.1, 0.1], abs=1e-6)
    assert 0 < extra[2] < extra[3] < 0.1
    assert -np.log(result.women()[30][[2, 4]].to_numpy()) == pytest.approx([0.01, 0.07], abs=1e-6)


def test_each_census_takes_the_first_series_that_covers_it(written):
    near = hmd_text("Near", "Total", range(1835, 1850), lambda year: 0.02)
    far = hmd_text("Far", "Total", range(1780, 1850), lambda year: 0.04)
    result = written(near, far, years=(1700, 1801, 1845))
    assert result.sources == {
        "1801": "Human Mortality Database, Far, cohorts followed through 1786–1801",
        "1845": "Human Mortality Database, Near, cohorts followed through 1835–1845 (earlier years as 1835)",
    }
    assert result.children("age == 0") == pytest.approx(np.exp([-0.02, -0.01]))
    assert any("1700, so its rates are not adjusted" in warning for warning in result.warnings)
    assert "Log-quadratic" in written(near, years=(1700, 1845), q5=0.3).sources["1700"]


def test_one_table_for_each_census_is_not_taken_for_a_series(written):
    rows = [
        f"{year},{age},{level - age / 100}" for year, level in ((1901, 0.8), (1911, 0.9)) for age in range(15)
    ]
    result = written("\n".join(["year,age,Lx", *rows]), years=(1904, 1911))
    assert result.children("age == 14") == pytest.approx([0.66, 0.76])
    assert "No life table covers the census of 1904" in result.warnings[0]


def test_groups_take_the_census_spelling_and_strangers_are_reported(written, tmp_path):
    pd.DataFrame({"place_type": ["Mining", "Textile"], "social_class": "Manual"}).to_parquet(
        tmp_path / "people.parquet"
    )
    levels = {"Total": 0.9, " MINING": 0.8, "Fishing": 0.7}
    result = written(
        "place_type,age,Lx\n" + "".join(f"{g},{a},{v}\n" for g, v in levels.items() for a in range(5))
    )
    assert result.children("place_type == 'Mining'") == [0.8] * 5
    assert result.children("place_type.isna()") == [0.9] * 5
    assert result.warnings == [
        "The life table for the place type 'Fishing' was not used. The census has: Mining, Textile."
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (YOUNG.replace("2,0.83\n", ""), "no Lx at age 2"),
        (YOUNG.replace("0.83", "0.93"), "row 4, column 'Lx'.*cannot rise"),
        (YOUNG + "4,0.8", "row 7: age 4 was already given in row 6"),
        (YOUNG + "5-9,4", "ages are grouped"),
        (YOUNG.replace("Lx", "qx"), "needs the columns age and Lx"),
        (hmd_text("Utopia", "Males", [1911], lambda year: 0.01), "both sexes and for females"),
        (hmd_text("Utopia", "Total", [1950], lambda year: 0.01), "No life table fits the census of 1911"),
    ],
    ids=range(7),
)
def test_an_unusable_table_is_refused_with_its_cause(written, text, cause):
    with pytest.raises(InputError, match=cause):
        written(text)


@pytest.mark.parametrize("figure", [{"q5": 150}, {"q5": float("nan")}, {"q5": 0.1, "infant_mortality": 0.2}])
def test_an_impossible_figure_is_refused(written, figure):
    with pytest.raises(InputError, match="must be between"):
        written(**figure)


@given(st.floats(0.001, 0.7))
def test_the_model_falls_with_age_and_passes_through_its_q5(q5):
    table = model_life_table(q5)
    assert (np.diff(table) < 0).all()
    assert table[5] < 1 - q5 < table[4]


@given(st.floats(0.002, 0.3))
def test_infant_mortality_is_met(infant_mortality):
    assert model_life_table(q5_given(infant_mortality))[0] == pytest.approx(
        1 - 0.69 * infant_mortality, abs=1e-5
    )


@given(st.floats(0.01, 0.6))
def test_unchanging_mortality_makes_cohorts_and_periods_agree(q5):
    table = model_life_table(q5)
    children, women = survival_along_diagonals(np.tile(table, (16, 1)))
    assert children == pytest.approx(table[:15])
    assert women[15:] == pytest.approx(survival_in_table(table)[15:])


@needs_outside
def test_the_model_is_close_to_real_tables():
    errors = errors_in_births(OUTSIDE / "hmd" / "DNK.bltper_1x1.txt")
    assert np.abs(errors["q5"]).max() < 0.03


@needs_outside
def test_blank_cells_are_left_unknown(written):
    result = written((OUTSIDE / "colombia-1978" / "survival.csv").read_text())
    assert len(result.children()) == 15
    assert list(result.women()[17].index) == [0, 1, 2]
