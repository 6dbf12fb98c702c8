"""A dataset whose one rate can be worked out on paper, and ways to read it off a page."""

import shutil

from benchmarks.serving import CALLBACK_HEADERS, figures_in, page_request
from tests.handmade import write_dataset

URL = "/?dataset=village&variant=C"


def write_village(library, children):
    """Put it in place of any earlier one. Return its rate at 30-34: 25 wives at each age live 625 years."""
    women = [{"year": 1901, "sex": "F", "age": age, "status": "married", "n": 25} for age in range(20, 55)]
    infants = {"child_age": 0, "link": "linked", "mother_age": 32, "mother_status": "married", "n": children}
    staging = library / ".staging" / "village"
    write_dataset(staging, people=women, wives=women, children=[{"year": 1901} | infants])
    shutil.rmtree(library / "village", ignore_errors=True)
    staging.rename(library / "village")
    return 1000 * children / 625


def rate_on(page):
    curve = figures_in(page)["curves"]["C"]
    return round(curve["y"][curve["x"].index(32)], 6)


def ask(app, url=URL):
    """A page, without a network in between."""
    headers = CALLBACK_HEADERS | {"Accept-Encoding": "identity"}
    response = app.server.test_client().post(
        "/_dash-update-component", data=page_request(url), headers=headers
    )
    assert response.status_code == 200
    return response.data
