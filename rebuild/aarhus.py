"""Rebuild the bundled `aarhus`: `python -m rebuild.aarhus SOURCE_FOLDER`. See docs/aarhus.md."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import shapely
import typer

from data.geography.attaching import write_shapes
from data.geography.matching import read_layers
from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.library import BUNDLED_FOLDER
from data.library.amending import amend_dataset
from data.library.format import Source
from estimators.errors import InputError

NAME = "aarhus"
CENSUSES = tuple(f"aarhus/census-{year}.csv" for year in (1787, 1801, 1845))
# The first series that covers a census is used, and Denmark's starts in 1835.
LIFE_TABLES = tuple(f"hmd/{land}.{sex}ltper_1x1.txt" for land in ("DNK", "SWE") for sex in "bf")
PARISHES = "boundaries/aarhus-parishes.geojson"
TOWNS = {"Århus Købstad": "Aarhus", "Skanderborg Købstad": "Skanderborg"}
MAP_SOURCE = Source(
    "approximate centres, computed from the parishes of 2014",
    "Geodatastyrelsen and Danske Kommuner",
    url="https://github.com/Neogeografen/dagi",
)

SETTINGS = ImportSettings(
    name=NAME,
    title="Aarhus region",
    country="Denmark",
    description=(
        "Everyone in Aarhus and the country parishes around it at the Danish censuses of 1787, 1801 and "
        "1845: over 40,000 people each time, long before marital fertility began to fall."
    ),
    credit="Danish censuses, Aarhus City Archives; life tables, Human Mortality Database",
    sources=(
        Source(
            "Censuses of 1787 and 1801",
            "Aarhus City Archives",
            "PDDL 1.0",
            "https://github.com/aarhusstadsarkiv/datasets",
        ),
        Source(
            "Census of 1845, with 326 occupations edited by D. A. Ortiz del Villar",
            "Aarhus City Archives; D. A. Ortiz del Villar",
            "PDDL 1.0; the edits CC BY 4.0",
            "https://github.com/Tulavera92/DAM-final-project-aarhus-poverty-census-1845",
        ),
        Source(
            "Period life tables for Sweden and Denmark",
            "Human Mortality Database (MPIDR, UC Berkeley, INED)",
            "CC BY 4.0",
            "https://www.mortality.org",
        ),
    ),
    licence="CC BY 4.0",
    citation=(
        "Aarhus City Archives, Danish censuses of 1787, 1801 and 1845 (1845 as edited by D. A. Ortiz del "
        "Villar), and Human Mortality Database life tables; linked and tabulated by Fertility Explorer."
    ),
    notes=(
        "Denmark's life tables start in 1835, so Sweden's stand in for 1787 and 1801. One national table "
        "serves town and country alike, which probably understates the town's fertility.",
        "The census of 1845 covers 67 parishes and the earlier ones over 110. Compare years on the parishes "
        "common to all three.",
        "Town means Aarhus and, in 1787 and 1801, the much smaller Skanderborg.",
        "Mothers and husbands are found by rule from the household lists, and a few links are wrong.",
        "The censuses did not ask how long a couple had been married, so variant B cannot be used.",
        "Men became farmers and smallholders when they married, so for those classes variant E is close to "
        "C and too low. Use F.",
    ),
)


def centre_points(path: Path) -> list[dict[str, object]]:
    """The terms of the boundaries are not confirmed, so only their centres, to about 100 m, are kept."""
    (layer,) = read_layers(path, path.name)
    rows: list[dict[str, object]] = []
    for properties, shape in zip(layer.properties, layer.shapes, strict=True):
        area, centre = properties["area"], shapely.to_wkt(shapely.centroid(shape), rounding_precision=3)
        rows.append({"name": area, "area": area, "label": TOWNS.get(area), "wkt": centre})
    return rows


def rebuild(source_folder: Path, folder: Path) -> None:
    """Import the censuses in `source_folder`, and make `folder` the dataset."""
    settings = replace(SETTINGS, life_tables=tuple(str(source_folder / name) for name in LIFE_TABLES))
    with tempfile.TemporaryDirectory() as library:
        import_census([source_folder / name for name in CENSUSES], settings, Path(library), replace=True)
        with amend_dataset(Path(library), NAME) as amendment:
            write_shapes(amendment, centre_points(source_folder / PARISHES), MAP_SOURCE)
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(Path(library) / NAME, folder)


def main(
    source_folder: Annotated[
        Path, typer.Argument(help="The folder that holds aarhus/, boundaries/ and hmd/.")
    ],
) -> None:
    """Rebuild the bundled Aarhus dataset."""
    try:
        rebuild(source_folder, BUNDLED_FOLDER / NAME)
    except InputError as error:
        raise SystemExit(str(error)) from error


if __name__ == "__main__":
    typer.run(main)
