"""A visitor to the main page, who changes one control at a time."""

import random
from collections.abc import Iterator
from itertools import islice

from data.library import Library
from data.selection import Selection
from data.selection.settings.population import COMPARISONS

DATASETS = ("aarhus", "england-wales-simulated")
# How often each control is the one changed.
_WEIGHTS = {
    **{"dataset": 2, "year": 3, "place_type": 4, "social_class": 3, "area": 1},
    **{"compare": 4, "age": 3, "focus": 2, "single_ages": 1},
}


def walk(library: Library, seed: int) -> Iterator[Selection]:
    chance = random.Random(seed)
    selection = Selection(dataset=chance.choice(DATASETS))
    while True:
        dataset = library.open(selection.dataset)
        (control,) = chance.choices(list(_WEIGHTS), list(_WEIGHTS.values()))
        if control in ("place_type", "social_class", "area"):
            # Half the time, back to everyone.
            labels = dataset.labels(control)
            options = [*labels, *[""] * len(labels)]
        else:
            options = {
                "dataset": DATASETS,
                "year": dataset.years,
                "compare": list(COMPARISONS),
                "age": range(18, 45),
                "focus": ["", "A", "C", "D", "E", "E.std"],
                "single_ages": [False, True],
            }[control]
        changes = {control: chance.choice(options)}
        if control == "dataset":
            changes |= {"year": None, "place_type": "", "social_class": "", "area": ""}
        if changes[control] != getattr(selection, control):
            selection = selection.but(**changes)
            yield selection


def unseen_selections(library: Library, count: int) -> list[Selection]:
    """From short visits by many visitors, with no selection twice."""
    seen = {Selection(dataset=name) for name in DATASETS}
    selections: list[Selection] = []
    for seed in range(count):
        for selection in islice(walk(library, seed), 20):
            if selection not in seen:
                seen.add(selection)
                selections.append(selection)
        if len(selections) >= count:
            break
    return selections[:count]


def url_of(selection: Selection) -> str:
    return f"/?{selection.to_query()}"
