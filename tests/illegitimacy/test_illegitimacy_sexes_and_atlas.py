import pytest

import fertility_explorer as fe
from components.pages.illegitimacy.page import view
from data.analysis.illegitimacy.from_dataset import registered_share
from data.geography.published import import_figures
from data.library import Library
from data.published import goose
from data.selection import Selection
from data.selection.resolving import resolve

PARISH = "place,year,births,illegitimate,married women,unmarried women\nAlby,1851,50,10,300,200"


def blocks(library, **settings):
    return {block.id: block for block in view(library, Selection(**settings)).blocks}


@pytest.fixture(scope="module")
def atlas(tmp_path_factory):
    """Goose's sub-districts, under the headings of Populations Past."""
    folder = tmp_path_factory.mktemp("atlas")
    columns = (
        "district",
        "sub_district",
        "urban_rural",
        "illegitimacy_ratio",
        "illegitimate_rate",
        "marital_rate",
    )
    rows = [
        ",".join([str(n), *(row[name] for name in columns)]) for n, row in enumerate(goose.sub_districts())
    ]
    path = folder / "figures.csv"
    path.write_text(
        "\n".join(["CEN_1851,REGDIST,SUBDIST,TYPE,ILEG_RATIO,ILEG_RATE,LEGIT_RATE", *rows]), encoding="utf-8"
    )
    import_figures([path], "atlas", folder / "library")
    return Library(folder / "library")


def test_published_figures_feed_the_comparison(atlas):
    shown = blocks(atlas, dataset="atlas")
    assert "0.81 across 28 places" in shown["scatter"].summary
    assert shown["scatter"].sources[0].mark == "Published figures"
    for tab in ("sandbox", "census", "series", "own"):
        assert view(atlas, Selection(dataset="atlas", tab=tab)).answer


def test_one_parish_can_be_set_beside_them(atlas):
    shown = blocks(atlas, births_table=PARISH, beside="atlas")
    assert shown["answer"].title.startswith("Of 29 places, Alby ranks 1st")
    assert shown["why"].rows.cells[0][1] == 50
    assert [source.kind for source in shown["scatter"].sources] == ["user", "published"]
    assert "Only published" in view(atlas, Selection(births_table=PARISH, beside="aarhus")).notices[-1].text


def test_gooses_sex_ratios_explain_st_albans(bundled):
    words = blocks(bundled, place="St Albans")["why"].subtitle
    assert "91 men per 100 women" in words and "Where men are few" in words
    assert "Where men are few" not in blocks(bundled, place="Ware")["why"].subtitle


def test_a_census_gives_the_sex_ratio_with_births_or_without(vale, vale_births):
    """Each area has 500 men, and 502, 702 and 2,002 women."""
    rows = blocks(Library(vale), dataset="vale", tab="census")["sex-ratio"].rows.cells
    assert [row[1] for row in rows] == pytest.approx([50_000 / women for women in (502, 702, 2002)])
    assert [row[2] for row in rows] == pytest.approx([200 / 3, 400 / 3, 100])
    fe.attach_births("vale", vale_births, library=vale)
    found = fe.illegitimacy(dataset="vale", library=vale).set_index("place")["men_per_100_women"]
    assert found[["Ash", "Country"]].tolist() == pytest.approx([50_000 / 502, 100_000 / 1204])


def test_births_attached_by_area_give_the_share_of_a_place_type(vale, vale_births):
    fe.attach_births("vale", vale_births, library=vale)
    country = resolve(Library(vale), Selection(dataset="vale", place_type="Country"))
    assert registered_share(country) == pytest.approx(20 / 150)
