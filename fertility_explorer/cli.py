"""The command line. Each command lives in `fertility_explorer.commands`."""

import sys

import typer

from estimators.errors import InputError
from fertility_explorer.commands.cohorts import cohorts
from fertility_explorer.commands.datasets import datasets
from fertility_explorer.commands.estimate import estimate
from fertility_explorer.commands.illegitimacy import attach_births, illegitimacy
from fertility_explorer.commands.options import warn

app = typer.Typer(
    help="Estimate fertility from historical censuses. With no command, open the dashboard.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(datasets)
app.command()(estimate)
app.command()(illegitimacy)
app.command()(attach_births)
app.command()(cohorts)


@app.callback()
def _group() -> None:
    pass


def main() -> None:
    try:
        app(prog_name="fertility-explorer")
    except InputError as error:
        warn(f"Error: {error}")
        sys.exit(1)
