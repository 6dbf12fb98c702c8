"""A census of many small areas whose true fertility is known, and a map of it."""

import json

import numpy as np
import pyarrow as pa
import pyarrow.csv

from data.importing.run import import_census
from data.importing.settings import ImportSettings

RATES = np.repeat([0.40, 0.42, 0.38, 0.32, 0.24, 0.12, 0.02], 5)  # Births a year to a wife aged 15 to 49.
TRUE_TMFR25 = RATES[10:].sum()


def area_names(count):
    return [f"Parish {number + 1}" for number in range(count)]


def write_census(
    path, areas, women, spread, seed=1, years=(1881,), weight=None, years_married=False, delay=None, town=None
):
    """About `women` aged 15-54 in each area, and nobody dies. Return each area's true TMFR25.

    `delay` gives, from the areas' levels of fertility, the years by which each puts off its weddings. The
    first area can be a `town`, which is 30 times as large and has that multiple of its fertility.
    """
    rng = np.random.default_rng(seed)
    levels = np.exp(rng.normal(0, spread, areas))
    sizes = np.maximum(women * rng.lognormal(-0.18, 0.6, areas), 5).astype(int)
    if town:
        sizes[0], levels[0] = 30 * women, town * levels[0]
    delays = np.zeros(areas) + (delay(levels) if delay else 0)
    tables = [_census(rng, np.repeat(np.arange(areas), sizes), levels, delays, year) for year in years]
    table = pa.concat_tables(tables)
    if not years_married:
        table = table.drop_columns("years_married")
    if weight:
        table = table.append_column("weight", pa.array(weight * (1 + table["household"].to_numpy() % 3)))
    pyarrow.csv.write_csv(table, path)
    return dict(zip(area_names(areas), levels * TRUE_TMFR25, strict=True))


def _census(rng, area, levels, delays, year):
    count = len(area)
    age = rng.uniform(15, 55, count)
    wedding = np.where(rng.random(count) < 0.9, 17 + delays[area] + rng.gamma(3, 2.6, count), np.inf)
    wives = np.flatnonzero(wedding < age)
    then = age[:, None] - np.arange(5) - rng.random((count, 5))
    chance = RATES[np.clip(then - 15, 0, 34).astype(int)] * levels[area, None]
    mothers, ages = np.nonzero((rng.random((count, 5)) < chance) & (then > wedding[:, None]) & (then < 50))
    is_wife = wedding < age

    def people(household, person, sex, years, status, mother=0, spouse=0, married_for=np.nan):
        columns = {"person": person, "sex": sex, "age": years, "marital_status": status}
        columns |= {"year": year, "mother": mother, "spouse": spouse}
        return pa.table(
            {"household": household + 1, "area": np.array(area_names(len(levels)))[area[household]]}
            | {name: np.broadcast_to(values, len(household)).copy() for name, values in columns.items()}
            | {"years_married": pa.array(np.full(len(household), married_for), from_pandas=True)}
        )

    whole, status = age.astype(int), np.where(is_wife, "married", "single")
    married_for = np.where(is_wife, np.floor(age - wedding), np.nan)
    return pa.concat_tables(
        [
            people(np.arange(count), 1, "F", whole, status, spouse=2 * is_wife, married_for=married_for),
            people(wives, 2, "M", whole[wives] + 2, "married", spouse=1),
            people(mothers, 3 + ages, "F", ages, "single", mother=1),
        ]
    ).sort_by([("household", "ascending"), ("person", "ascending")])


def make_dataset(library_folder, name, areas, women, spread, **more):
    path = library_folder.parent / f"{name}.csv"
    truth = write_census(path, areas, women, spread, **more)
    import_census([path], ImportSettings(name=name), library_folder)
    return truth


def write_map(path, names, corners=4):
    """Round patches of about 5 km on a grid in the English Midlands."""
    across = int(np.ceil(np.sqrt(len(names))))
    angles = np.linspace(0, 2 * np.pi, corners + 1) + np.pi / 4
    reach = (
        0.5
        / np.maximum(np.abs(np.cos(angles)), np.abs(np.sin(angles)))
        * (1 - 0.06 * np.sin(8 * angles) ** 2)
    )
    ring = np.column_stack([reach * np.cos(angles), reach * np.sin(angles)])
    features = [
        {
            "type": "Feature",
            "properties": {"OBJECTID": at, "NAME": name},
            "geometry": {
                "type": "Polygon",
                "coordinates": [((ring + divmod(at, across)) * (0.075, 0.045) + (-2, 52)).round(6).tolist()],
            },
        }
        for at, name in enumerate(names)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")
    return path
