"""What this checkout offers to programs. `python -m tests.released OUT.json` records it at a release."""

import inspect
import json
import sys
import tempfile
from pathlib import Path

from typer.main import get_command

import fertility_explorer as fe
from components.pages import PAGES
from components.shell.address import Address
from data.library import Library
from data.selection import SETTINGS
from fertility_explorer.cli import app

_SIMULATED = "dataset=england-wales-simulated"
_COMPARISONS = ["compare=place_type", "compare=social_class", "compare=year", "variant=C&variant=D"]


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


def tables_at(address, library):
    return {name: list(frame.columns) for name, frame in fe.tables(address, library=library).items()}


def _addresses(library):
    for route, page in PAGES.items():
        tabs = (
            Address.parse(route).view(Library(library)).tabs
            if page.is_shareable and route != "/lessons"
            else None
        )
        for query in [] if tabs is None else [f"tab={tab}" for tab in tabs] or ["tab=", *_COMPARISONS]:
            yield from (f"{route}?{query}", f"{route}?{query}&{_SIMULATED}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        tables = {address: tables_at(address, folder) for address in _addresses(folder)}
    lines = [
        f" {json.dumps(address)}: {json.dumps(found, ensure_ascii=False)}"
        for address, found in tables.items()
    ]
    text = f'{{"names": {json.dumps(sorted(names()))},\n"tables": {{\n' + ",\n".join(lines) + "\n}}\n"
    Path(sys.argv[1]).write_text(text, encoding="utf-8")
