import pytest

from data.tables.hmd import is_hmd, read_hmd
from data.tables.small import Upload
from estimators.errors import InputError
from tests.paths import OUTSIDE, needs_outside

INVENTED = """Utopia, Population size\tLast modified: 01 Jan 2020

  Year     Age    Female     Male
  1920     12-     10.50        .
  1921-   110+     11.00     2.00
  1921+   110+     12.00     3.00
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_open_ages_missing_figures_and_a_change_of_territory(encoding):
    source = Upload("p.txt", INVENTED.replace("\n", "\r\n").encode(encoding))
    frame = read_hmd(source)
    assert is_hmd(source)
    assert frame.attrs["title"] == "Utopia, Population size"
    assert frame.fillna(-1).to_numpy().tolist() == [[1920, 12, 10.5, -1], [1921, 110, 12, 3]]


@pytest.mark.parametrize("text", ["year,age\n1,2", "year\tage\n1\t2", "Title\nyear\tage\n1\t2"])
def test_a_plain_table_that_begins_with_year_is_not_one(text):
    assert not is_hmd(Upload("t", text.encode()))


@pytest.mark.parametrize(
    ("text", "cause"),
    [(INVENTED[:-8], "row 6, has 3 figures"), (INVENTED.replace("12.00", "x"), "row 6, column 'Female'")],
)
def test_damage_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        read_hmd(Upload("p.txt", text.encode()))


@needs_outside
def test_a_real_table_of_rates_adds_up_to_its_published_total():
    rates = read_hmd(OUTSIDE / "hfd" / "GBRTENW.asfrRR.txt").groupby("Year")["ASFR"].sum()
    totals = read_hmd(OUTSIDE / "hfd" / "GBRTENW.tfrRR.txt").set_index("Year")["TFR"]
    assert rates[1950] == pytest.approx(totals[1950], abs=0.002)
