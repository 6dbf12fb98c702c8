"""Rebuild the bundled `england-wales-districts`: `python -m rebuild.districts SOURCE_FOLDER`.

The source's counts go through the same import as anyone's tables, and only the measures are kept. See
docs/districts.md.
"""

import re
import shutil
import tempfile
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd
import pyarrow
import typer

from data.geography.attaching import write_shapes
from data.geography.published import import_figures
from data.library import BUNDLED_FOLDER
from data.library.amending import Amendment, amend_dataset
from data.library.format import Source
from estimators.errors import InputError
from estimators.pyramids.closed_forms import WOMEN_AGES
from rebuild.districts_map import district_cells

NAME = "england-wales-districts"
PEOPLE = "districts/district_pop_by_age_combined.dta"
BIRTHS = "districts/district_births_data_standardized.dta"
DISTRICTS = "districts/EW_District_Chars.dta"
COUNTIES = "boundaries/uk-historic-counties.geojson"
# By people to the acre in 1871, so that a district keeps its type at every census.
PLACE_TYPES, DENSITIES = ("Country", "Mixed", "Town"), (0, 0.5, 2, np.inf)
LABELS = {
    "London City": "London",
    "Birmingham": "Birmingham",
    "Greater Manchester": "Manchester",
    "Newcastle-upon-Tyne": "Newcastle",
    "Bristol": "Bristol",
}
_SMALL_WORDS = {"And": "and", "In": "in", "The": "the", "On": "on", "Upon": "upon", "Etc": "etc."}
_SMALL_WORDS |= {"Of": "of", "De": "de", "La": "la", "Le": "le", "En": "en", "Under": "under"}

MAP_SOURCE = Source(
    "approximate cells, with a coast from the Historic County Borders Project",
    "Historic Counties Trust",
    "Free for any use",
    "https://county-borders.co.uk",
)
ABOUT = {
    "description": (
        "Fertility and illegitimacy in 453 registration districts at the five censuses of 1851–91, as the "
        "decline began. It holds rates and ratios, from real counts by age and sex and registered births. "
        "It has no person records, so it is shown under Areas, Illegitimacy and Pyramids only."
    ),
    "credit": "Computed from the Census and the Registrar General, as transcribed by Beach and Hanlon",
    "sources": (
        Source(
            "Population by age and sex, births, and centre points of the registration districts",
            "The Census and the Registrar General, as transcribed by Beach and Hanlon",
            "No terms stated, so only computed measures are included",
            "https://doi.org/10.1093/restud/rdac059",
        ),
    ),
    "citation": (
        "Computed by Fertility Explorer from the Census of England and Wales and the Registrar General's "
        "reports, as transcribed by Beach and Hanlon, 'Culture and the historical fertility transition', "
        "doi:10.1093/restud/rdac059. The map uses data of the Historic County Borders Project."
    ),
    "notes": (
        "iTFR and xTFR make no allowance for children who died. About a fifth of the children registered "
        "are missing from the next census, and more in the towns, which therefore look less fertile than "
        "they were.",
        "The registration of births was not enforced until 1875, so the earlier general fertility rates are "
        "too low, and part of their rise is better registration.",
        "Births start in 1851, and illegitimate births in 1871. There are no women by marital status, and "
        "so no rate of marital or illegitimate fertility.",
        "Williton has more children than births at every census, so its two tables probably cover different "
        "ground. In nine rows of the source the two kinds of birth miss their total, and only that is used.",
        "The boundaries are held constant, so some districts join several of the Registrar General's, and "
        "are named 'etc.'. Town means over two people to the acre in 1871, and Country under a half.",
        "The cells are not boundaries: each is the ground nearest to a centre point. The corrections to "
        "stray centres are model-labelled.",
    ),
}


def district_name(capitals: str) -> str:
    return re.sub(r"(?<=[ -])\w+", lambda word: _SMALL_WORDS.get(word[0], word[0]), capitals.title())


def read_source(source_folder: Path, name: str) -> pd.DataFrame:
    if not (source_folder / name).is_file():
        raise InputError(f"There is no {name} in {source_folder}.")
    frame = pd.read_stata(source_folder / name)
    years = {"year": frame["year"].astype(int)} if "year" in frame else {}
    return frame.assign(district=frame["district"].map(district_name), **years)


def place_types(districts: pd.DataFrame) -> pd.Series:
    acres = districts["area"].copy()
    # The source gives each Richmond the other's acres.
    acres[["Richmond", "Richmond Surrey"]] = acres[["Richmond Surrey", "Richmond"]].to_numpy()
    return pd.cut(districts["total_pop_1871"] / acres, list(DENSITIES), labels=list(PLACE_TYPES))


def pyramids_table(people: pd.DataFrame, types: pd.Series) -> pd.DataFrame:
    return people[["district", "year"]].assign(
        type=people["district"].map(types),
        C=people["under_5_F"] + people["under_5_M"],
        **{f"W{age}": people[f"age_{age}_F"] for age in WOMEN_AGES},
    )


def births_table(births: pd.DataFrame) -> pd.DataFrame:
    """Where the two kinds of birth miss their total, only the total is believed."""
    adds_up = births["legitimate"] + births["illegitimate"] == births["births"]
    return births[["district", "year", "births"]].assign(illegitimate=births["illegitimate"].where(adds_up))


def _round_off(amendment: Amendment) -> None:
    """To what a page can use. The events expected keep two digits, so that they are no copy of a count."""
    for name in ("area_measures", "area_estimates"):
        frame = pd.read_parquet(amendment.folder / f"{name}.parquet").round(
            {"value": 4, "lower": 3, "upper": 3}
        )
        if "expected" in frame:
            frame["expected"] = frame["expected"].map(lambda events: float(f"{events:.2g}"))
        amendment.write_table(name, pyarrow.Table.from_pandas(frame))


def rebuild(source_folder: Path, folder: Path) -> None:
    """Compute the measures and the cells from `source_folder`, and make `folder` the dataset."""
    people, births = read_source(source_folder, PEOPLE), read_source(source_folder, BIRTHS)
    districts = read_source(source_folder, DISTRICTS).set_index("district").dropna(subset="lat")
    cells = district_cells(districts, source_folder / COUNTIES)
    with tempfile.TemporaryDirectory() as work:
        library, tables = Path(work, "library"), [Path(work, "pyramids.csv"), Path(work, "births.csv")]
        pyramids_table(people, place_types(districts)).to_csv(tables[0], index=False, float_format="%.0f")
        births_table(births).to_csv(tables[1], index=False, float_format="%.0f", na_rep="NA")
        import_figures(
            tables, NAME, library, title="England and Wales by district", replace_existing=True, about=ABOUT
        )
        with amend_dataset(library, NAME) as amendment:
            _round_off(amendment)
            rows = [{"area": area, "label": LABELS.get(area), "wkt": cell} for area, cell in cells.items()]
            write_shapes(amendment, rows, MAP_SOURCE)
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(library / NAME, folder)


def main(
    source_folder: Annotated[Path, typer.Argument(help="The folder that holds districts/ and boundaries/.")],
) -> None:
    """Rebuild the bundled dataset of registration districts."""
    try:
        rebuild(source_folder, BUNDLED_FOLDER / NAME)
    except InputError as error:
        raise SystemExit(str(error)) from error


if __name__ == "__main__":
    typer.run(main)
