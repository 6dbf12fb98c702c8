from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys

import fertility_explorer as fe
from components.pages.lessons.files import BUNDLED
from components.pages.lessons.methods import FAMILIES
from components.shell.address import Address
from data.library import Library
from tests.browser import PHONE, serving

_TIP = """
    const tip = document.getElementById('term-meaning');
    if (!tip || tip.hidden) return null;
    const { left, right, top, bottom } = tip.getBoundingClientRect();
    const isOnTop = document.elementFromPoint(left + 3, bottom - 3) === tip;
    const isWhole = left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight && isOnTop;
    return isWhole ? tip.textContent : 'clipped';
"""


def press_key(visitor, key):
    with visitor.redrawing():
        ActionChains(visitor.driver).send_keys(key).perform()


def test_a_lesson_drives_the_real_page_and_hides_the_answer_until_asked(visitor):
    visitor.open("/lessons")
    visitor.press("Start", "#block-lesson-2 a")
    assert "Predict first" in visitor.text() and not visitor.find_elements(".graph, .lesson-answer")

    visitor.press("Reveal", ".lesson a")
    women = visitor.traces("married")["Women living with a spouse"]
    assert f"{women['y'][women['x'].index(22)]:.1f}%" in visitor.text(".lesson-answer")

    # The keyboard keeps its place, so Enter alone goes through the lesson.
    press_key(visitor, Keys.ENTER)
    assert list(visitor.traces("curves")) == ["C"]
    press_key(visitor, Keys.ENTER)
    answer = visitor.text(".lesson-answer")
    assert f"{visitor.traces('curves')['D']['y'][0]:.1f}" in answer

    visitor.choose("year", "1845")
    assert visitor.text(".lesson-answer") == answer and "changed the view" in visitor.text(".lesson")
    visitor.press("Return to this step")
    assert "year=1801" in visitor.driver.current_url
    visitor.press("Leave the lesson")
    assert not visitor.find_elements(".lesson") and visitor.table("totals")


def test_arrow_keys_present_each_figure_and_then_the_next_step(visitor):
    def on_screen():
        return [card.get_attribute("id").removeprefix("block-") for card in visitor.find_elements(".card")]

    visitor.open("/illegitimacy?tab=sandbox&show=illegitimate-rate&show=ratio&lesson=ratio-or-rate")
    visitor.press("Present")
    assert on_screen() == ["cover"]
    for key, block, step in [
        (Keys.RIGHT, "illegitimate-rate", 1),
        (Keys.RIGHT, "ratio", 1),
        (Keys.RIGHT, "illegitimate-rate", 2),
        (Keys.LEFT, "illegitimate-rate", 1),
    ]:
        press_key(visitor, key)
        assert on_screen() == [block] and f"step {step} of" in visitor.text(".presenting .lesson")
    press_key(visitor, Keys.ESCAPE)
    assert on_screen() == ["illegitimate-rate", "ratio"] and not visitor.find_elements(".presenting")


def test_a_student_links_the_household_and_works_out_its_rate(visitor):
    def verdict(row):
        return visitor.text(f".self-check label:nth-child({row}) > :last-child")

    visitor.open("/lessons")
    visitor.press("Start", "#block-lesson-1 a")
    assert "invented" in visitor.text("#block-census-page h2") and verdict(3) == ""
    for mother, expected in (("Maren", "Look again"), ("Karen", "Yes")):
        visitor.element(".self-check label:nth-child(3) option", mother).click()
        assert verdict(3).endswith(expected)
    visitor.press("Reveal", ".lesson a")
    visitor.press("Next", ".lesson a")
    for row, typed, expected in ((2, "10", "Look again"), (4, "200", "Yes")):
        visitor.element(f".self-check label:nth-child({row}) input").send_keys(typed + Keys.TAB)
        assert verdict(row).endswith(expected)


def test_the_last_step_leads_to_exercises_whose_answers_unfold(visitor):
    visitor.open("/illegitimacy?lesson=ratio-or-rate&step=5&revealed=1")
    visitor.press("Exercises and recap")
    assert "5.0%" not in visitor.text("#block-exercise-1") and "register" in visitor.text("#block-recap")
    visitor.element("#block-exercise-1 summary").click()
    assert "5.0%" in visitor.text("#block-exercise-1") and visitor.find_elements(
        "#block-exercise-2-why .barlayer"
    )


def test_an_edited_lesson_shows_on_reloading(visitor, tmp_path):
    with serving(Library(tmp_path)) as visitor.site:
        for word in ("first", "other"):
            (tmp_path / "My class.md").write_text(
                f"# The {word} <i>title</i>\n## One\n/cohorts\n\nThe {word} words"
            )
            visitor.open("/lessons")
            assert f"The {word} <i>title</i>" in visitor.text()
            visitor.press("Start", f"#block-lesson-{len(BUNDLED) + 1} a")
            assert visitor.text(".lesson-text") == f"The {word} words"


def test_formulas_are_typeset_and_fit_a_phone(visitor):
    visitor.resize(PHONE)
    visitor.open("/lessons?tab=glossary")
    for name, _ in FAMILIES.values():
        visitor.press(f"Method: {name.lower()}")
        formulas = visitor.run(
            "return [...document.querySelectorAll('.formula')]"
            ".map((one) => [one.textContent, one.scrollWidth - one.clientWidth, one.firstChild instanceof "
            "MathMLElement])"
        )
        assert formulas and all(
            "\\" not in text and over == 0 and is_maths for text, over, is_maths in formulas
        )


def test_a_term_explains_itself_whole_at_the_edge_of_a_table_on_a_phone(visitor):
    visitor.resize(PHONE)
    visitor.open("/")
    term = visitor.element("#block-totals th .term", "TMFR25")
    place = term.rect
    ActionChains(visitor.driver).move_to_element(term).perform()
    assert visitor.run(_TIP).startswith("Total marital fertility rate from 25") and term.rect == place
    ActionChains(visitor.driver).send_keys(Keys.ESCAPE).perform()
    assert visitor.run(_TIP) is None

    visitor.run("arguments[0].focus()", visitor.element("#block-totals .scroller"))
    ActionChains(visitor.driver).send_keys(Keys.TAB).perform()
    assert visitor.run(_TIP).startswith("Total marital fertility rate from 20")
    assert visitor.driver.switch_to.active_element.get_attribute("aria-describedby") == "term-meaning"


def test_a_report_keeps_its_terms(visitor, tmp_path):
    fe.report("/lessons?lesson=exposure", tmp_path / "notes.html")
    visitor.driver.get((tmp_path / "notes.html").as_uri())
    assert "Too many." in visitor.text("#block-step-3")
    visitor.element(".term", "TMFR20").click()
    assert visitor.run(_TIP).startswith("Total marital fertility rate from 20")


def test_an_answer_may_be_written_with_its_unit_but_not_a_thousand_times_over(visitor):
    right = ["200", " 200.0", "200,0", "200 per 1000", "200/1,000", "about 200 births a year per 1,000 women"]
    wrong = ["200,000", "200.000", "200 000", "200 thousand", "200%", "200 per 100", "1200", "-200", "0.200"]
    accepts = """
        const box = document.querySelectorAll('.self-check input')[arguments[0]];
        return arguments[1].filter((text) => Object.assign(box, { value: text }).validity.valid);
    """
    visitor.open(
        "/lessons?lesson=counting-children&step=2&tab=household&show=census-page&show=by-hand&slide=1"
    )
    assert visitor.run(accepts, 3, right + wrong) == right
    assert visitor.run(accepts, 1, ["15 years", "15 woman-years", "5 years"]) == [
        "15 years",
        "15 woman-years",
    ]
    assert not visitor.find_elements("#block-census-page .term")


def test_a_presentation_goes_on_to_the_exercises_and_holds_back_each_answer(visitor):
    visitor.open("/illegitimacy?lesson=ratio-or-rate&step=5&revealed=1&slide=9")
    press_key(visitor, Keys.RIGHT)
    assert "Work out its ratio" in visitor.text(".presenting") and "5.0%" not in visitor.text()
    ActionChains(visitor.driver).send_keys(Keys.RIGHT).perform()
    assert "5.0%" in visitor.text()
    press_key(visitor, Keys.RIGHT)
    assert "Does that mean" in visitor.text(".presenting") and visitor.traces("exercise-2-why")


def test_a_worksheets_lines_come_after_the_figure(bundled):
    blocks = Address.parse("/lessons?lesson=ratio-or-rate&handout=worksheet").view(bundled).blocks
    own = [block for block in blocks if block.id.startswith("exercise-2")]
    assert ["ruled" in str(block.notes) for block in own] == [False, False, True]
    assert own[1].plot and "had more children" in own[1].summary and not own[1].subtitle
