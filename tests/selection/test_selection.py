import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from components.shell.address import Address
from data.selection import SETTINGS, Selection


def values_of(declared):
    if declared.kind is bool:
        return st.booleans()
    if declared.between:
        low, high = declared.between
        return st.integers(int(low), int(high)) if declared.kind is int else st.floats(low, high)
    text = st.sampled_from(list(declared.choices)) if declared.choices else st.text(max_size=12)
    return st.lists(text, max_size=3) if declared.kind is tuple else text


@settings(max_examples=60)
@given(st.fixed_dictionaries({}, optional={name: values_of(declared) for name, declared in SETTINGS.items()}))
def test_a_link_restores_its_selection(values):
    selection = Selection(**values)
    assert Address.parse(f"http://host/?{selection.to_query()}").selection == selection


@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(st.sampled_from(list(SETTINGS)), st.text(max_size=8) | st.floats().map(str)), max_size=4
    )
)
def test_a_mangled_link_gives_a_selection_that_can_be_sent_on(pairs):
    selection = Address.parse("/?" + "&".join(f"{name}={text}" for name, text in pairs)).selection
    assert Selection.from_query(selection.to_query()) == (selection, [])


def test_what_cannot_be_read_is_named_and_the_rest_is_kept():
    selection, notices = Selection.from_query("year=soon&age=99&place_type=Town&colour=red&utm_source=mail")
    assert selection == Selection(place_type="Town")
    assert len(notices) == 3
    assert "'age' must be a whole number from 15 to 49, not '99'" in notices[0]
    assert notices[2].endswith("ignored: colour.")


@pytest.mark.parametrize(
    ("url", "route"),
    [
        ("year=1801", "/"),
        ("?year=1801", "/"),
        ("http://127.0.0.1:8050?year=1801", "/"),
        ("https://example.org/history/fertility/?year=1801", "/"),
        ("https://example.org/history/fertility/trends?year=1801", "/trends"),
        ("trends?year=1801", "/trends"),
    ],
)
def test_an_address_names_its_page_under_any_sub_path(url, route):
    address = Address.parse(url)
    assert (address.page.route, address.selection.year, address.notices) == (route, 1801, ())


def test_an_unknown_page_gives_the_main_page_and_a_notice():
    assert "no page called '/tends'" in Address.parse("/tends").notices[0]
