"""Lessons that a teacher writes."""

import re
from contextlib import suppress
from html import unescape
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fertility_explorer as fe
from components.pages.lessons.guide import guide, open_lesson, step_link
from components.pages.lessons.quoting import script_of
from components.shell.address import Address
from data.library import Library
from estimators.errors import InputError

VIEW = "/?year=1801&compare=place_type"
LESSON = f"""# Århus, town and country

## Two kinds of place

> Where did wives have more children?

{VIEW}

The town had {{{{ totals | Town | TMFR20 }}}}.
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return Library(tmp_path_factory.mktemp("lessons"))


@pytest.fixture
def run(library):
    """Save a lesson, and return the script of its first step."""
    path = library.folder / "mine.md"

    def save_and_run(text):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        lesson = open_lesson(library, "mine")
        return script_of(library, lesson, lesson.steps[0])

    yield save_and_run
    path.unlink(missing_ok=True)


@pytest.fixture(scope="module")
def town():
    totals = fe.estimate("aarhus", year=1801, place_type="Town", variant=["F"]).set_index("measure")
    return f"{totals.at['tmfr20', 'value']:.2f}"


def catalogue(library):
    return {block.title: block for block in Address.parse("/lessons").view(library).blocks}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_lesson_quotes_the_estimate_however_it_was_saved(run, library, town, encoding, newline):
    assert run(LESSON.replace("\n", newline).encode(encoding)).answer.striptags() == f"The town had {town}."
    assert open_lesson(library, "mine").title == "Århus, town and country"


@pytest.mark.parametrize(
    "link",
    [
        f"http://127.0.0.1:8050{VIEW}",
        f"https://example.org/history{VIEW}",
        f"[The view]({VIEW})",
        f"<http://localhost{VIEW}>",
        f"{VIEW}&lesson=exposure&step=3&revealed=1&slide=2",
    ],
)
def test_a_link_may_be_pasted_from_any_server(run, library, town, link):
    assert town in run(LESSON.replace(VIEW, link)).answer
    assert step_link("", open_lesson(library, "mine"), 1).href == f".{VIEW}&lesson=mine"


def test_blank_lines_may_be_left_out(run, town):
    script = run(re.sub("\n+", "\n", LESSON))
    assert script.question.striptags() == "Where did wives have more children?"
    assert script.answer.striptags() == f"The town had {town}."


def test_a_table_may_go_by_its_title_and_a_row_by_several_cells(run, town):
    answer = run(
        LESSON.replace("totals", "children PER marriage") + "{{curves|town|20–24|births per 1,000}}"
    ).answer
    rates = fe.estimate("aarhus", year=1801, place_type="Town", variant=["F"]).set_index("age_group")
    assert answer.striptags() == f"The town had {town}. {rates.at['20-24', 'value']:.1f}"


@pytest.mark.parametrize(
    ("old", "new", "line", "advice"),
    [
        ("totals", "total", 9, "no table 'total'. It has: curves"),
        ("| Town", "| City", 9, "no row 'City'. It has: Town, Country."),
        ("TMFR20", "TFR", 9, "no column 'TFR'. It has: Place type | TMFR20 | TMFR25."),
        ("totals | Town | TMFR20", "curves | Town | Births per 1,000", 9, "Give the 'Age' after it."),
        ("totals | Town | TMFR20", "lexis-births | Sum | Weight", 9, "has no value"),
        ("had {{", "had\n\n- a list\n  of {{ 1", 12, "no table '1 totals'"),
        (" | TMFR20", "", 9, "{{ table | row | column }}"),
        (" }}", "", 9, "{{ table | row | column }}"),
        ("1801", "1802", 7, "no census of 1802"),
        ("year=1801", "dataset=leeds", 7, "no dataset named 'leeds'"),
        ("year=", "yeer=", 7, "not known: yeer"),
        ("/?", "/trend?", 7, "no page called '/trend'"),
        ("/?", "/lessons?", 7, "cannot show /lessons"),
        ("year=1801", "show=curve", 7, "no 'curve' to show. It has: answer, curves"),
        (VIEW, "[Here](/?area=Århus købstad)", 7, "%20"),
        (VIEW, "http://[", 7, "not a valid address"),
        (VIEW, "[Elsewhere](https://example.org/)", 3, "this step has no view"),
        ("The town", "/trends\n\nThe town", 9, "one link before its question and one after"),
        ("The town", "> And the town", 9, "one question"),
        ("## Two", "# Two", 3, "A step starts with ##"),
        ("## Two", "Two", 1, "there are no steps"),
        ("of place", "{{ totals | Town | TMFR20 }}", 3, "a heading cannot quote"),
    ],
)
def test_a_mistake_is_named_by_file_and_line(run, library, old, new, line, advice):
    with pytest.raises(InputError) as caught:
        run(LESSON.replace(old, new))
    assert str(caught.value).startswith(f"mine.md, line {line}: ") and advice in str(caught.value)
    cards = catalogue(library)
    assert cards["'mine' needs mending"].notes == [str(caught.value)] and "Why exposure matters" in cards


@pytest.mark.parametrize(
    "content", [b"{\\rtf1 ## Step}", b"PK\x03\x04" + bytes(range(256)), b"#" * 300_000], ids=len
)
def test_a_file_that_is_no_lesson_is_refused(run, content):
    with pytest.raises(InputError, match=r"mine\.md is (not plain text|over 200 kB)"):
        run(content)


FULL = (
    LESSON.replace("country\n", "country\nLength: 20 minutes\n## Aims\n- To compare\n", 1)
    + f"""
## Exercises
### By heart
> Two and two?
Four.
### From the page
> And the country?
{VIEW}
{{{{ totals | Country | TMFR20 }}}}
## recap:
Places differ.
## For the teacher
Go slowly.
"""
)


def test_a_lesson_can_have_a_length_aims_exercises_a_recap_and_advice(run, library):
    run(FULL)
    assert catalogue(library)["Århus, town and country"].subtitle.startswith(
        "20 minutes, 1 step, 2 exercises"
    )
    shown = {
        handout: repr(Address.parse(f"/lessons?lesson=mine&handout={handout}").view(library).blocks)
        for handout in ("notes", "worksheet", "exercises")
    }
    for words, handouts in {
        "To compare": ["notes", "worksheet"],
        "Two and two?": ["notes", "worksheet", "exercises"],
        "Four.": ["notes", "exercises"],
        "Places differ.": ["notes", "exercises"],
        "Go slowly.": ["notes"],
    }.items():
        assert [handout for handout, text in shown.items() if words in text] == handouts


def test_a_step_that_has_a_view_may_still_be_called_recap(run, town):
    assert town in run(LESSON.replace("Two kinds of place", "Recap")).answer


@pytest.mark.parametrize(
    ("old", "new", "line", "advice"),
    [
        ("### By heart\n", "", 14, "start each exercise with ###"),
        ("> Two and two?", "Two and two?", 15, "an exercise needs a question"),
        ("Four.", "{{ totals | Town | TMFR20 }}", 17, "only from a view"),
        ("| Country", "| Village", 21, "no row 'Village'"),
        ("differ.", "{{ totals | Town | TMFR20 }}", 23, "only from a view"),
    ],
)
def test_a_mistake_after_the_steps_shows_in_the_list_too(run, library, old, new, line, advice):
    with suppress(InputError):
        run(FULL.replace(old, new))
    (problem,) = catalogue(library)["'mine' needs mending"].notes
    assert problem.startswith(f"mine.md, line {line}: ") and advice in problem


def test_html_and_scripts_stay_text(run):
    typed = ["<script>alert(1)</script>", "<img src=x onerror=alert(1)>", "[a](javascript:alert(1))"]
    typed += [
        "[b](JaVaScRiPt&#58;alert(1))",
        "<javascript:alert(1)>",
        "[c](data:text/html,x)",
        "[d](//example.org)",
    ]
    answer = run(LESSON + "\n\n".join(["", *typed])).answer
    assert set(re.findall(r"<(\w+)", answer)) == {"p", "b"}
    assert "&lt;script&gt;alert(1)" in answer and "[a](javascript:alert(1))" in answer


def test_links_in_the_text_work_and_pictures_fetch_nothing(run):
    answer = run(
        LESSON
        + "See [trends](/trends), [a book](https://example.org/b) and ![it](https://example.org/a.png)."
    ).answer
    assert (
        re.findall('href="(.*?)"', answer)[:2] == ["./trends", "https://example.org/b"]
        and "<img" not in answer
    )


@given(
    st.lists(
        st.sampled_from(
            [
                "## a",
                "# b",
                "> c",
                "/",
                "{{",
                "}}",
                "|",
                "totals",
                "D",
                "[x](",
                ")",
                "\n",
                "\n\n",
                "- ",
                "```",
                "---",
                " ",
            ]
        )
    )
)
def test_any_text_is_read_or_refused_with_a_sentence(library, pieces):
    path = library.folder / "noise.md"
    path.write_text("".join(pieces))
    with suppress(InputError):
        lesson = open_lesson(library, "noise")
        assert all(step.scene(False) for step in lesson.steps)
    path.unlink()


def test_a_link_to_a_lesson_that_is_not_here_says_so_and_shows_the_page(library):
    address = Address.parse("/?lesson=../mine")
    view, banner = guide(library, address, address.view(library))
    assert "no lesson named '../mine'" in view.notices[0].text and len(view.blocks) > 1 and not banner


def test_a_public_server_does_not_show_its_folder(library):
    def advice(library):
        return catalogue(library)["Write your own"].notes[0]

    assert str(library.folder) in advice(library)
    assert str(library.folder) not in advice(Library(library.folder, read_only=True))


def test_the_examples_on_the_page_and_in_the_manual_run(run, library, town):
    on_page = re.search(r"<pre.*?>(.*)</pre>", catalogue(library)["Write your own"].notes[0], re.DOTALL)[1]
    manual = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
    for example in (unescape(on_page), re.search(r"```markdown\n(.*?)```", manual, re.DOTALL)[1]):
        assert town in run(example).answer
