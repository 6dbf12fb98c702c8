"""What the main page says, checked on its View."""

import numpy as np
import pytest

import fertility_explorer as fe
from components.pages.marital.page import view
from components.sharing.tables import frames_of
from components.shell.controls import chosen_in_words
from data.analysis.comparison import leading
from data.analysis.marital.context import context_of
from data.analysis.own_children import estimate
from data.selection import Selection

SIMULATED = "england-wales-simulated"


def page(library, query=""):
    return view(library, Selection.from_query(query)[0])


def block(shown, name):
    return next(one for one in shown.blocks if one.id == name)


def test_it_leads_with_the_figure_in_words_and_three_ways_in(bundled):
    total = fe.estimate("aarhus", variant="F").iloc[-1]
    shown = page(bundled)
    assert shown.answer.title == (
        f"A woman married from 25 to 50 would have had about {total.value:.1f} children "
        f"({total.lower:.1f} to {total.upper:.1f}). From 5,063 wives."
    )
    before = fe.estimate("aarhus", variant="F", year=1801, common_areas=True).value.iloc[-1]
    assert f"In 1801, in the areas that every census covers, it was {before:.1f}" in shown.answer.subtitle
    assert [link.route for link in shown.answer.notes[1:]] == ["/", "/data", "/lessons"]
    assert [one.id for one in shown.blocks[:5]] == ["answer", "curve", "total", "curves", "totals"]


def test_a_part_is_set_against_the_rest_and_never_the_whole(bundled):
    rest = frames_of(page(bundled, "place_type=Town"))["curve"].query("Series != 'Town'")
    country = fe.estimate("aarhus", variant="F", place_type="Country").value[1:7]
    assert rest["Births per 1,000"].tolist() == pytest.approx(country.tolist())


def test_the_births_of_a_part_and_of_the_rest_add_up_though_their_mortality_differs(bundled):
    whole, part = (
        leading(estimate(bundled, Selection(dataset=SIMULATED, place_type=p))) for p in ("", "Mining")
    )
    rest = context_of(bundled, part).series
    births = [one.result.five_year.births.sum() for one in (whole, part, rest)]
    assert births[1] + births[2] == pytest.approx(births[0], rel=2e-4)


def test_viby_has_one_sensible_figure_and_its_absurd_ones_are_flagged(bundled):
    shown = page(bundled, "area=Viby")
    assert "about 6.6 children" in shown.answer.title
    assert "could be chance" in shown.answer.subtitle
    assert "Few wives" in shown.answer.cautions[0]
    totals = frames_of(shown)["totals"].set_index("Variant")
    assert "Implausible" in totals.Footnote["D"]
    table = block(shown, "totals")
    assert [row[0].key for at, row in enumerate(table.rows.cells) if at not in table.rows.hidden] == [
        "C",
        "E.std",
        "F",
    ]
    assert "too small for them: All births to wives (A), Shares married (D)" in table.notes[0]
    every = page(
        bundled, "area=Viby&" + "&".join(f"variant={name}" for name in table.notes[1].changes["variant"])
    )
    assert (
        "Shares married (D)" in block(every, "curves").cautions[0] and not block(every, "totals").rows.hidden
    )
    assert [row[0] for row in block(shown, "married").rows.cells[1:3]] == ["15-19", "20-24"]

    by_d = page(bundled, "area=Viby&focus=D").answer
    assert "hard to believe" in by_d.title
    assert by_d.notes[0].changes == {"focus": None, "variant": None}


def test_a_link_that_names_its_variants_shows_those_and_leads_with_the_best(bundled):
    shown = page(bundled, "variant=C&variant=D")
    assert list(frames_of(shown)["totals"].Variant) == ["C", "D"]
    assert "Shares married (D)" in shown.answer.subtitle
    assert [one.id for one in shown.blocks[1:4]] == ["curve", "total", "curves"]


@pytest.mark.parametrize(
    ("social_class", "is_given"), [("Smallholders", False), ("Farmers", False), ("Craftsmen", True)]
)
def test_the_age_at_marriage_is_withheld_for_a_class_that_men_enter_by_marrying(
    bundled, social_class, is_given
):
    married = block(page(bundled, f"year=1801&social_class={social_class}"), "married")
    mean_age = married.rows.cells[0][1]
    assert (25 < mean_age.value < 32) == is_given
    assert ("enter a class by marrying" in " ".join(married.notes)) != is_given


def _areas(trace):
    breaks = [at for at, x in enumerate(trace["x"]) if x is None]
    for start, end in zip([-1, *breaks], breaks, strict=False):
        x, y = (np.array(trace[side][start + 1 : end]) for side in "xy")
        yield abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


@pytest.mark.parametrize(
    "query", ["area=Viby", "area=Viby&focus=D&age=26", "focus=C", "focus=A", "focus=overall"]
)
def test_in_step_2_area_means_years(bundled, query):
    figure = block(page(bundled, query), "lexis-exposure")
    years = np.array([row[3] for row in figure.rows.cells[:6]])
    areas = np.array(list(_areas(next(t for t in figure.plot["data"] if t.get("name") == "Years at risk"))))
    assert areas / areas.sum() == pytest.approx(years[years > 0] / years.sum())
    assert set(np.diff(figure.plot["layout"]["yaxis"]["tickvals"])) == {1}


def test_many_groups_are_ranked_with_one_curve_in_colour(bundled):
    shown = page(bundled, f"dataset={SIMULATED}&compare=place_type&group=Mining")
    dots = block(shown, "ranked").plot["data"][-1]["x"]
    assert dots == sorted(frames_of(shown)["totals"].TMFR25, reverse=True)
    assert [note["text"] for note in block(shown, "curves").plot["layout"]["annotations"]] == ["Mining"]


@pytest.mark.parametrize(
    "query",
    [
        "compare=social_class&focus=D",
        "compare=social_class&area=Viby",
        "compare=place_type&area=Viby",
        "compare=year&area=Viby",
        "compare=area&year=1787",
    ],
)
def test_a_comparison_never_opens_on_dashes(bundled, query):
    assert frames_of(page(bundled, query))["totals"][["TMFR20", "TMFR25"]].notna().all(axis=None)


@pytest.mark.parametrize(
    ("query", "words"),
    [("place_type=Town", "1801 · Town"), ("compare=social_class", "1801 · By Social class")],
)
def test_a_phone_sums_up_the_controls_in_words_that_stand_alone(bundled, query, words):
    view = page(bundled, f"year=1801&{query}")
    beside = [control for control in view.controls if not control.inside]
    assert chosen_in_words(beside, view.selection) == f"Aarhus region · {words} · Fitted curve (F)"


def test_a_datasets_own_group_filters_and_compares(own):
    catholics = page(own, "dataset=alby&where=religion%3DCatholic")
    expected = fe.estimate("alby", library=own.folder, variant="F", where={"religion": "catholic"})
    assert f"about {expected.value.iloc[-1]:.1f} children" in catholics.answer.title
    assert set(expected["where"]) == {"religion=Catholic"}
    assert "--where religion=Catholic" in catholics.reproduction.command
    assert [control.label for control in catholics.controls if control.key == "religion"] == ["Religion"]

    compared = page(own, "dataset=alby&compare=religion")
    assert "more children with religion “Catholic” than with “Protestant”" in compared.answer.title
    assert "Quaker: There are so few births that the model supplies most" in " ".join(
        compared.answer.cautions
    )
    two = page(own, "dataset=alby&compare=religion&among=Catholic&among=Quaker")
    assert list(frames_of(two)["totals"].Religion) == ["Catholic", "Quaker"]


def test_three_wives_get_a_figure_that_owns_to_being_a_guess(own):
    assert page(own, "dataset=alby&where=religion%3DQuaker").answer.title.startswith(
        "Too few births to be sure"
    )


def test_cautions_reach_the_page_the_note_column_and_the_report(own, tmp_path):
    query = "dataset=alby&year=1901"
    fe.report(query, tmp_path / "report.html", library=own.folder)
    places = [
        " ".join(page(own, query).answer.cautions),
        (tmp_path / "report.html").read_text(encoding="utf-8"),
        *fe.estimate("alby", library=own.folder, year=1901, variant=["D", "F"]).note,
    ]
    for text in places:
        assert "are linked to a mother, so marital fertility is probably too low" in text
        assert "Not adjusted for mortality" in text
    # The census before is the context for 1911, so its fault must show there too.
    assert any(text.startswith("1901: Only") for text in page(own, "dataset=alby").answer.cautions)


def test_changing_coverage_is_a_caution_until_the_areas_are_narrowed(bundled):
    shown = page(bundled, "compare=year")
    assert any("Coverage changes" in text for text in shown.answer.cautions)
    assert shown.answer.notes[-1].changes == {"common_areas": True}
    assert not any(
        "Coverage" in text for text in page(bundled, "compare=year&common_areas=1").answer.cautions
    )


def test_a_freak_of_small_numbers_makes_no_finding(bundled):
    shown = page(
        bundled, "year=1801&compare=area&social_class=Officials and merchants&among=Malling&among=Fruering"
    )
    assert "We cannot tell whether the difference is more than chance" in shown.answer.title
    assert (
        frames_of(shown)["differences"]
        .Verdict[0]
        .startswith("Cannot tell: the figure for Malling rests on only 3")
    )


def test_an_area_that_the_census_lacks_leads_to_one_that_has_it(bundled):
    assert page(bundled, "area=Sporup").answer.notes[0].changes == {"year": 1801}


@pytest.mark.parametrize(
    "query",
    ["", "area=Viby", "place_type=Town", "pinned=year%3D1787", "compare=year&pinned=place_type%3DTown"],
)
def test_each_point_opens_a_working_that_arrives_at_that_very_rate(bundled, query):
    shown = page(bundled, query)
    figure = block(shown, "curves" if "compare" in query else "curve")
    lines = [trace for trace in figure.plot["data"] if trace.get("customdata")]
    assert len(lines) > 1
    for line in lines:
        clicked = view(bundled, shown.selection.but(**line["customdata"][1]))
        working = frames_of(clicked)["lexis-sum"].set_index("Age")
        assert working["Births per 1,000"]["25–29, on the curve"] == pytest.approx(line["y"][1])
        assert working.Births["25–29, as counted"] == pytest.approx(working.Births[:5].sum())
        assert working.Births["27"] == pytest.approx(frames_of(clicked)["lexis-births"].Births.iloc[-1])


def test_a_small_parish_opens_its_working_at_an_age_that_has_births(bundled):
    def births(query):
        return frames_of(page(bundled, f"area=Tranbjerg{query}"))["lexis-births"].Births.iloc[-1]

    assert births("&age=22") == 0 < births("")


def test_a_pinned_curve_is_named_judged_and_never_passed_off_as_wives(bundled):
    town = page(bundled, "year=1801&place_type=Country&pinned=year%3D1801%26place_type%3DTown")
    assert (
        "Pinned: Town, 1801" in repr(block(town, "curve").plot)
        and "is more than chance" in town.answer.subtitle
    )
    whole = page(bundled, "year=1801&place_type=Town&pinned=year%3D1801")
    assert "We cannot tell" in whole.answer.subtitle and "people in common" in whole.answer.subtitle
    women = block(page(bundled, "pinned=focus%3Doverall"), "curve")
    assert women.title == "Births per 1,000 wives or women, by age" and "Pinned: all women" in repr(
        women.plot
    )
