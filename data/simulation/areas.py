"""The invented areas: their names, their types, and how each differs from its type."""

from dataclasses import dataclass

import numpy as np

from data.simulation.parameters import PLACE_TYPES, Parameters


@dataclass(frozen=True)
class Areas:
    names: list[str]
    place: np.ndarray  # Index into PLACE_TYPES.
    share: np.ndarray  # Of all couples.
    # Multiples, which average 1 within a type of place.
    control: np.ndarray
    illegitimacy: np.ndarray
    apart: np.ndarray


def invent_areas(parameters: Parameters, count: int, year: int) -> Areas:
    """The first `count` areas, taking the types of place in turn. Past the named ones, names are numbered."""
    lists = [parameters[f"areas/names/{place}"] for place in PLACE_TYPES]
    named = sorted(
        (turn, place, name) for place, names in enumerate(lists) for turn, name in enumerate(names)
    )
    names, places = [], []
    for index in range(count):
        lap, position = divmod(index, len(named))
        _, place_index, name = named[position]
        names.append(f"{name} {lap + 1}" if lap else name)
        places.append(place_index)
    place = np.array(places)
    noise = np.random.default_rng(parameters["areas/seed"]).standard_normal((count, 4))

    def multiple(column: int, spread: str, weights: np.ndarray) -> np.ndarray:
        raw = np.exp(noise[:, column] * parameters[f"areas/{spread}_spread"])
        return raw / np.bincount(place, raw * weights)[place]

    within_type = multiple(0, "size", np.ones(count))
    type_share = np.array([parameters.curve(f"places/share/{label}", year) for label in PLACE_TYPES])
    return Areas(
        names=names,
        place=place,
        share=within_type * type_share[place] / type_share.sum(),
        control=multiple(1, "control", within_type),
        illegitimacy=multiple(2, "illegitimacy", within_type),
        apart=multiple(3, "apart", within_type),
    )
