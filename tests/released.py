"""What this checkout offers to programs. `python -m tests.released COMMIT` records it at a release."""

import gzip
import inspect
import json
import math
import sys

from typer.main import get_command

import fertility_explorer as fe
from components.pages import PAGES
from components.shell.address import Address
from data.library import Library
from data.selection import SETTINGS
from fertility_explorer.cli import app
from tests.paths import FIXTURES

RELEASED = FIXTURES / "released"
# It holds a dataset with years married, and every library has the bundled ones.
LIBRARY = FIXTURES / "library"
_DATASETS = ["", "&dataset=england-wales-simulated", "&dataset=format-2"]
_MORE_VIEWS = {
    "/": [
        "compare=place_type",
        "compare=social_class",
        "compare=social_class&single_ages=1",
        "compare=year",
        "variant=C&variant=D",
    ],
    "/areas": ["area_measure=tfr", "focus=E"],
}


def names():
    """Every command, flag, function, argument, route, setting and choice, each as a text."""
    found = set(PAGES)
    for name, command in get_command(app).commands.items():
        flags = [
            flag for one in command.params for flag in (*one.opts, *one.secondary_opts) if flag[0] == "-"
        ]
        found |= {f"command {name}", *(f"command {name} {flag}" for flag in flags)}
    for name in fe.__all__:
        offered = getattr(fe, name)
        for at, one in enumerate(
            inspect.signature(offered).parameters.values() if inspect.isfunction(offered) else ()
        ):
            if one.kind is not one.VAR_KEYWORD:
                found.add(f"fe.{name}({one.name}{'=' if one.kind is one.KEYWORD_ONLY else f' at {at}'})")
        found.add(f"fe.{name}")
    for name, setting in SETTINGS.items():
        found |= {f"?{name}", *(f"?{name}={choice}" for choice in setting.choices or ())}
    return found


def _stored(cell):
    if not isinstance(cell, float):
        return cell
    return None if math.isnan(cell) else float(f"{cell:.8g}")


def tables_at(address):
    """By table and column, the cells. A footnote's words may change, so only its column is kept."""
    return {
        name: {
            column: None if column == "Footnote" else [_stored(cell) for cell in cells.tolist()]
            for column, cells in frame.items()
        }
        for name, frame in fe.tables(address, library=LIBRARY).items()
    }


def _addresses():
    for route, page in PAGES.items():
        if page.is_shareable and route != "/lessons":
            tabs = Address.parse(route).view(Library(LIBRARY, read_only=True)).tabs or [""]
            for query in [*(f"tab={tab}" for tab in tabs), *_MORE_VIEWS.get(route, ())]:
                yield from (f"{route}?{query}{dataset}" for dataset in _DATASETS)


if __name__ == "__main__":
    release = {"names": sorted(names()), "tables": {address: tables_at(address) for address in _addresses()}}
    text = json.dumps(release, ensure_ascii=False, separators=(",", ":"))
    (RELEASED / f"{sys.argv[1]}.json.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
