"""The command line. Each command lives in `fertility_explorer.commands`."""

import sys
from importlib.metadata import version

import typer

from estimators.errors import InputError
from fertility_explorer.commands.areas import areas, attach_map
from fertility_explorer.commands.cohorts import cohorts
from fertility_explorer.commands.compare import compare
from fertility_explorer.commands.datasets import datasets
from fertility_explorer.commands.edit import edit
from fertility_explorer.commands.estimate import estimate
from fertility_explorer.commands.families import families
from fertility_explorer.commands.illegitimacy import attach_births, illegitimacy
from fertility_explorer.commands.import_census import import_census
from fertility_explorer.commands.library import add, delete, export, undo
from fertility_explorer.commands.merge import merge
from fertility_explorer.commands.options import Commands, warn
from fertility_explorer.commands.process import clearing_up_on_signals, write_utf8
from fertility_explorer.commands.publish import publish
from fertility_explorer.commands.pyramid import pyramid
from fertility_explorer.commands.regress import regress
from fertility_explorer.commands.serve import serve
from fertility_explorer.commands.simulate import simulate
from fertility_explorer.commands.views import report, tables

app = typer.Typer(
    cls=Commands,
    help="Estimate fertility from historical censuses. With no command, open the dashboard.",
    epilog="--version prints the version.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(serve)
app.command()(datasets)
app.command("import")(import_census)
app.command()(edit)
app.command()(merge)
app.command()(export)
app.command()(add)
app.command()(delete)
app.command()(undo)
app.command()(compare)
app.command()(regress)
app.command()(estimate)
app.command()(families)
app.command()(attach_map)
app.command()(areas)
app.command()(illegitimacy)
app.command()(attach_births)
app.command()(pyramid)
app.command()(cohorts)
app.command()(simulate)
app.command()(publish)
app.command()(report)
app.command()(tables)


def main() -> None:
    write_utf8()
    arguments = sys.argv[1:]
    if arguments == ["--version"]:
        print(f"fertility-explorer {version('fertility-explorer')}")
        return
    if not arguments or (arguments[0].startswith("-") and arguments[0] != "--help"):
        arguments.insert(0, "serve")
    try:
        with clearing_up_on_signals():
            app(arguments, prog_name="fertility-explorer")
    except InputError as error:
        warn(f"Error: {error}")
        sys.exit(1)
    except OSError as error:
        if error.filename is None:
            raise
        warn(f"Error: {error.filename} cannot be used: {error.strerror}. Close it, or choose another place.")
        sys.exit(1)
