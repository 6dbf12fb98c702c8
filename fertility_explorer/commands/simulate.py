"""`fertility-explorer simulate`: write an invented census in the plain format."""

from pathlib import Path
from typing import Annotated

import typer

from estimators.errors import InputError
from fertility_explorer.commands.options import warn


def simulate(
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write: .csv, .csv.gz or .parquet.")],
    persons: Annotated[int, typer.Option(min=1, metavar="N", help="How many people to write.")] = 100_000,
    year: Annotated[
        int, typer.Option(metavar="Y", help="The census year, 1841-1921. Only 1911 asks about marriages.")
    ] = 1911,
    seed: Annotated[int, typer.Option(min=0, metavar="S", help="The same seed gives the same file.")] = 1,
    areas: Annotated[int, typer.Option(metavar="N", help="How many areas to invent, 8-5000.")] = 50,
    misreporting: Annotated[
        bool,
        typer.Option("--misreporting", help="Let people round their ages and overstate their marriages."),
    ] = False,
    couples: Annotated[
        str,
        typer.Option(metavar="HABIT", help="natural, stop or space. By default they do as in that year."),
    ] = "",
    life_table_out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the life table that goes with the census.")
    ] = None,
) -> None:
    """Write a simulated census of England and Wales, ready to import. It is not evidence about the past."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from data.simulation.chunks import simulate_records
    from data.simulation.life_tables import life_table
    from data.simulation.world import couples_who, make_world
    from data.simulation.writing import check_destination, write_tables

    world = make_world(year, areas, misreporting, couples_who(couples) if couples else None)
    check_destination(out)
    if life_table_out:
        if life_table_out.resolve() == out.resolve():
            raise InputError(f"The census and its life table cannot both go to '{out}'. Name two files.")
        write_tables([life_table(world)], life_table_out)
    with Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True)) as bar:
        task = bar.add_task("Simulating", total=persons)
        write_tables(simulate_records(world, persons, seed), out, lambda rows: bar.advance(task, rows))
    warn(f"Wrote {persons:,} simulated persons to {out}.")
