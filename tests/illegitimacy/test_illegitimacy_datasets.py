import pytest
from typer.testing import CliRunner

from data.analysis.illegitimacy import from_dataset
from data.library import Library
from data.selection import Selection
from data.selection.resolving import resolve
from estimators.errors import InputError
from fertility_explorer import attach_births, illegitimacy
from fertility_explorer.cli import app


def places(library, **options):
    return illegitimacy(dataset="vale", library=library, **options).set_index("place")


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.*") if path.parent.name == "vale"}


def test_a_census_alone_gives_bounds(vale):
    frame = places(vale)
    assert frame.loc["Ash", ["ratio_lower_bound", "ratio_upper_bound", "percent_unlinked"]].tolist() == [
        2,
        8,
        3,
    ]
    assert frame.loc["All places", "ratio_upper_bound"] == 9
    assert "bounds, not estimates" in frame.attrs["notes"][0]


def test_attached_births_meet_the_women_of_the_census(vale, vale_births):
    result = CliRunner().invoke(app, ["attach-births", "vale", str(vale_births), "--library", str(vale)])
    assert "births of 1847–1855 in 3 places" in result.stdout
    frame = places(vale)
    measures = ["illegitimacy_ratio", "illegitimate_rate", "marital_rate"]
    assert frame.loc["Ash", measures].tolist() == pytest.approx([10, 50, 300])
    assert frame.loc["Country", "illegitimate_rate"] == pytest.approx(1000 * 20 / 600)
    assert "6 women of unknown marital status" in frame.attrs["notes"][0]
    assert places(vale, ages="15-49").loc["Ash", "illegitimate_rate"] == pytest.approx(40)
    assert places(vale, place_type="town").index[0] == "Cedar"


def test_figure_3_sets_the_unlinked_against_the_ratio(vale, vale_births):
    attach_births("vale", vale_births, library=vale)
    chosen = resolve(Library(vale), Selection(dataset="vale"))
    figure = from_dataset.unlinked_against_ratio(chosen, from_dataset.compare_areas(chosen))
    assert figure.points["Birch"] == pytest.approx((20, 4))
    assert (figure.line.correlation, figure.line.slope) == pytest.approx((1, 0.1))


@pytest.mark.parametrize(
    ("text", "place", "rate"),
    [
        ("year,births,illegitimate\n1847-55,3150,721", "All places", 721 / 9 / 1.6),
        ("place,year,births,illegitimate\nTown,1847-55,1800,541", "Town", 541 / 9),
    ],
)
def test_totals_for_a_period_and_a_wider_place_keep_their_exact_interval(vale, tmp_path, text, place, rate):
    (tmp_path / "totals.csv").write_text(text)
    attach_births("vale", tmp_path / "totals.csv", library=vale)
    row = places(vale).loc[place]
    assert row["illegitimate_rate"] == pytest.approx(rate)
    assert row["illegitimate_rate_lower"] < rate < row["illegitimate_rate_upper"]


def test_a_misspelt_area_is_named_and_changes_nothing(vale, vale_births):
    before = snapshot(vale)
    vale_births.write_text(vale_births.read_text().replace("Birch,1848", "Birtch,1848"))
    with pytest.raises(InputError, match=r"row 12, column 'parish'.*Did you mean 'Birch'"):
        attach_births("vale", vale_births, library=vale)
    assert snapshot(vale) == before


def test_births_are_replaced_only_on_request_and_a_copy_leaves_the_original(vale, vale_births):
    before = snapshot(vale)
    attach_births("vale", vale_births, name="copy", library=vale)
    assert snapshot(vale) == before
    with pytest.raises(InputError, match="already has registered births"):
        attach_births("copy", vale_births, library=vale)
    vale_births.write_text("area,year,births,illegitimate\nAsh,1851,100,25")
    attach_births("copy", vale_births, replace=True, library=vale)
    assert illegitimacy(dataset="copy", library=vale)["illegitimacy_ratio"].tolist()[0] == 25


@pytest.mark.parametrize("year", [1851, 1911])
def test_the_bounds_hold_the_true_ratio_in_every_simulated_area(bundled, year):
    chosen = resolve(bundled, Selection(dataset="england-wales-simulated", year=year))
    registered, areas = from_dataset.compare_areas(chosen), from_dataset.children_by_place(chosen)
    assert len(areas) > 40
    for area in areas:
        lower, upper = area.bounds
        assert lower < registered.place(area.place).measures.ratio.value < upper
