"""Put simulated censuses through the ordinary import, and store the truth beside the cross-tabs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow as pa
import pyarrow.parquet

from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.library.format import CROSS_TABS, read_manifest, write_manifest
from data.simulation.chunks import simulate_chunks
from data.simulation.life_tables import survival_table
from data.simulation.truth import Truth
from data.simulation.world import World
from data.simulation.writing import write_tables

_ARROW_TYPES = {"SMALLINT": pa.int16(), "TINYINT": pa.int8(), "VARCHAR": pa.string(), "DOUBLE": pa.float64()}
MORTALITY_SOURCE = "the death rates that the simulation used"


def import_simulation(
    censuses: Sequence[tuple[World, int]], seed: int, settings: ImportSettings, library_folder: Path
) -> None:
    """Simulate at least the given number of persons for each world. A dataset of that name is replaced."""
    truths = [Truth(world) for world, _ in censuses]

    def attach(folder: Path) -> None:
        tables = [truth.tables() | {"survival": survival_table(truth.world)} for truth in truths]
        for name in tables[0]:
            schema = pa.schema({key: _ARROW_TYPES[kind] for key, kind in CROSS_TABS[name].columns.items()})
            table = pa.concat_tables(census[name].select(schema.names).cast(schema) for census in tables)
            pyarrow.parquet.write_table(table, folder / f"{name}.parquet", compression="zstd")

    with TemporaryDirectory() as scratch:
        paths = [Path(scratch) / f"simulated-{world.year}.parquet" for world, _ in censuses]
        for path, truth, (_, persons) in zip(paths, truths, censuses, strict=True):
            write_tables(_recorded(truth, persons, seed), path)
        import_census(paths, settings, library_folder, replace=True, attach=attach)

    folder = library_folder / settings.name
    manifest = read_manifest(folder)
    simulation = {
        "seed": seed,
        "misreporting": censuses[0][0].misreporting,
        "infant_mortality": {str(truth.world.year): truth.infant_mortality() for truth in truths},
    }
    manifest = replace(
        manifest,
        mortality={str(world.year): MORTALITY_SOURCE for world, _ in censuses},
        import_report=manifest.import_report | {"simulation": simulation},
    )
    write_manifest(folder, manifest)


def _recorded(truth: Truth, persons: int, seed: int) -> Iterator[pa.Table]:
    for chunk in simulate_chunks(truth.world, persons, seed):
        truth.add(chunk.lives, chunk.births)
        yield chunk.records
