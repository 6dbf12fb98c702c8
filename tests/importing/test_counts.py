import pandas as pd
import pytest

import fertility_explorer
from data.analysis.own_children import estimate
from data.library import Library
from data.selection import Selection
from estimators.errors import InputError
from tests.paths import CHECKS, OUTSIDE, needs_outside

PAIRS = """mother_age,child_age,women,children
    25,0,100,20
    25,1,100,18
    26,0,90,17
    26,1,90,0
    99,0,0,3
    99,1,0,4"""


def test_pairs_and_a_matrix_give_the_same_counts(run):
    pairs = run(PAIRS)
    assert pairs.rows("SELECT age, n FROM people WHERE sex = 'F' ORDER BY 1") == [(25, 100), (26, 90)]
    assert pairs.report.links_under_5 == {"linked": 55, "no_mother": 7}
    matrix = run("Age of mother,0,1,Women\n25,20,18,100\n26,17,,90\nNot identified,3,4,")
    assert matrix.cross_tabs() == pairs.cross_tabs()


def test_a_long_table_gives_the_estimates_of_the_records_behind_it(run, library):
    records = run(CHECKS / "census.csv")
    long = records.dataset.query("""
        SELECT if(sex = 'F', 'women', 'men') AS kind, place_type, social_class, age, status AS marital_status,
            NULL AS mother_age, NULL AS years_married, NULL AS husband_age, n AS count
        FROM people WHERE NOT (sex = 'F' AND status = 'married')
        UNION ALL SELECT 'women', place_type, social_class, age, 'married', NULL, years_married,
            age + gap_sum / gap_n, n FROM wives
        UNION ALL SELECT 'children', place_type, social_class, child_age, mother_status, mother_age, NULL,
            NULL, n FROM children
        """).df()
    counts = run(long.to_csv(index=False))
    ours, theirs = (
        fertility_explorer.estimate(each.report.name, library=library) for each in (counts, records)
    )
    assert set(ours.variant) >= {"A", "B", "D", "E", "overall"}
    assert ours.value.to_numpy() == pytest.approx(theirs.value.to_numpy(), nan_ok=True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("25,1,100", "25,1,101", "row 3, has 101 women aged 25"),
        ("25,1,100", "25,0,100", "row 3, repeats"),
        ("26,0,90,17", "26,0,90,-17", "row 4, gives children as '-17': negative"),
        ("26,0,90,17", "26,0,90,n/a", "row 4, has no number of children"),
        ("26,0", "25-29,0", "single years"),
    ],
)
def test_a_faulty_table_is_refused_by_row(run, old, new, message):
    with pytest.raises(InputError, match=message):
        run(PAIRS.replace(old, new))


@needs_outside
def test_colombia_is_within_half_a_percent_of_fertestr(run, library):
    folder = OUTSIDE / "colombia-1978"
    imported = run(folder / "crosstab.csv", year=None, life_tables=(str(folder / "survival.csv"),))
    assert imported.dataset.years == (1978,)
    annual = estimate(Library(library), Selection(dataset=imported.report.name)).annual()
    rates = pd.read_csv(folder / "fertestr-output.csv").query("15 <= ages_m <= 49")
    groups = rates.groupby([rates.ref_year, rates.ages_m // 5])[["births", "women"]].sum()
    theirs = (5 * groups.births / groups.women).groupby("ref_year").sum().sort_index(ascending=False)
    assert [year.totals["tfr"].value for year in annual][:14] == pytest.approx(
        theirs.to_numpy()[:14], rel=0.005
    )
