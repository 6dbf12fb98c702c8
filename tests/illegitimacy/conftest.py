import pytest

from tests.handmade import write_dataset

# Place type, then women aged 15-44 who are married, apart from their husbands, single and widowed.
AREAS = {
    "Ash": ("Country", 280, 20, 190, 10),
    "Birch": ("Country", 300, 0, 400, 0),
    "Cedar": ("Town", 900, 100, 900, 100),
}


@pytest.fixture
def vale(tmp_path):
    """A library with the census `vale` of 1851, and no births."""
    people, children = [], []
    for unlinked, (area, (place_type, *women)) in enumerate(AREAS.items(), start=3):
        place = {"year": 1851, "area": area, "place_type": place_type}
        for status, n in zip(("married", "spouse_absent", "single", "widowed"), women, strict=True):
            people.append(place | {"sex": "F", "age": 30, "status": status, "n": n})
        people.append(place | {"sex": "F", "age": 47, "status": "single", "n": 50})
        people.append(place | {"sex": "F", "age": 20, "status": "unknown", "n": 2})
        people.append(place | {"sex": "M", "age": 30, "status": "single", "n": 500})
        for status, n in {"married": 95 - unlinked, "single": 2, "widowed": 3}.items():
            children.append(place | {"child_age": 2, "link": "linked", "mother_status": status, "n": n})
        children.append(place | {"child_age": 4, "link": "no_mother", "n": unlinked})
        children.append(place | {"child_age": 5, "link": "no_mother", "n": 40})
    write_dataset(tmp_path / "library" / "vale", people=people, children=children)
    return tmp_path / "library"


@pytest.fixture
def vale_births(tmp_path):
    """Ratios of 10, 20 and 30 per cent in every year."""
    yearly = {"ash": "90,10", "Birch": "40,10", "Cedar": "140,60"}
    rows = [f"{area},{year},{births}" for area, births in yearly.items() for year in range(1847, 1856)]
    path = tmp_path / "births.csv"
    path.write_text("\n".join(["parish,year,legitimate,illegitimate", *rows]))
    return path
