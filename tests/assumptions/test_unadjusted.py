import numpy as np
import pytest

from components.pages.assumptions.page import view
from components.sharing.tables import frames_of
from data.selection import Selection
from tests.assumptions.invented import total_by_hand

SIMULATED = "england-wales-simulated"


def frames(library, **settings):
    return frames_of(view(library, Selection(tab="mortality", **settings)))


@pytest.fixture(scope="module")
def simulated(bundled):
    return frames(bundled, dataset=SIMULATED, measure="tmfr20")


def test_the_shortfall_is_what_plain_arithmetic_gives(invented):
    found = frames(invented, dataset="invented", focus="D")["shortfall"].set_index("Place type")
    share = total_by_hand("D", "Town", mortality="none") / total_by_hand("D", "Town")
    assert found.loc["Town", "1911"] == pytest.approx(100 * (1 - share))
    assert "no life table" in found.loc["Town", "Footnote"] and found["1901"].isna().all()


def test_the_national_shortfall_is_near_table_a2_1(simulated):
    """Reid and colleagues print 16.2, 18.5, 17.5 and 15.5 per cent."""
    national = simulated["shortfall"].iloc[0][["1881", "1891", "1901", "1911"]]
    assert national.tolist() == pytest.approx([16.2, 18.5, 17.5, 15.5], abs=3)


def test_ignoring_mortality_hides_part_of_the_miners_lead(simulated):
    """Figures A2.1 and A2.2."""
    shortfall, adjusted, bare = (
        simulated[name].set_index("Place type")["1881"]
        for name in ("shortfall", "gaps-adjusted", "gaps-unadjusted")
    )
    assert shortfall["Mining"] > shortfall["Agricultural"]
    assert bare["Mining"] < adjusted["Mining"]
    assert np.count_nonzero(adjusted == 0) == 1


def test_a_quarter_more_or_fewer_deaths_does_what_five_years_of_life_did_in_table_a2_2(simulated):
    """For 1911 it prints 6.21 and 5.68 about 6.00."""
    changes = simulated["mortality-levels"].set_index("Mortality")["TMFR20, change in %"]
    assert changes[["A quarter higher", "A quarter lower"]].tolist() == pytest.approx([3.5, -5.3], abs=2)


def test_one_life_table_for_all_gives_no_gaps_to_draw(bundled):
    shown = view(bundled, Selection(tab="mortality"))
    assert "same life table" in shown.answer.subtitle and "gaps-adjusted" not in frames_of(shown)
