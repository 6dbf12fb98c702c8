"""Which of a file's shapes is which area."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from data.files.boundaries.layer import Layer
from data.geography.names import near_names, same_names, split_qualifier
from data.geography.projection import Shapes, flattened
from estimators.core.wording import listed
from estimators.errors import InputError

# In widths of a typical area: shapes of one name that lie further apart may be different places.
_APART = 2.5
_REMOTE = 3  # Times that distance from the other areas: too far to pair unasked.
_WIDER = 1.5
_NEIGHBOURS = 3


@dataclass(frozen=True)
class Pairing:
    places: dict[str, list[int]]  # Each place on the map, by a name of its own, and its shapes.
    area_of: dict[str, str] = field(default_factory=dict)  # By place.
    doubts: dict[str, str] = field(default_factory=dict)  # By area: why its pairing deserves a look.


def properties_of(layer: Layer) -> list[str]:
    return list(dict.fromkeys(key for properties in layer.properties for key in properties))


def _named(layer: Layer, key: str) -> dict[str, list[int]]:
    places: dict[str, list[int]] = defaultdict(list)
    for number, (properties, shape) in enumerate(zip(layer.properties, layer.shapes, strict=True)):
        if shape is not None and properties.get(key):
            places[properties[key]].append(number)
    return places


def naming_property(
    layers: Sequence[Layer], areas: Sequence[str], codes: Mapping[str, str], wanted: str = ""
) -> tuple[Layer, str]:
    """The layer and the property that name the most areas; failing any, the one most like a list of names."""
    options = [(layer, key) for layer in layers for key in properties_of(layer)]
    keys = list(dict.fromkeys(key for _, key in options))
    if not options:
        raise InputError(f"The shapes in {layers[0].name} have no names. Give each a property that names it.")
    if wanted and not (options := [pair for pair in options if pair[1].casefold() == wanted.casefold()]):
        raise InputError(f"{layers[0].name} has no property '{wanted[:60]}'. It has: {listed(keys, 12)}.")
    stems = list(dict.fromkeys(split_qualifier(area)[0] for area in areas))

    def merit(option: tuple[Layer, str]) -> tuple[int, bool, int]:
        names = _named(*option)
        spellings = [areas] if len(stems) == len(areas) == len({*stems, *areas}) else [areas, stems]
        matched = max(len(same_names(spelling, names)) for spelling in spellings)
        has_surfaces = shapely.get_dimensions(option[0].shapes).max() == 2
        return max(matched, len(codes.keys() & names)), has_surfaces, sum(not n.isdigit() for n in names)

    return max(options, key=merit)


def pair_up(
    layer: Layer,
    key: str,
    shapes: Shapes,
    areas: Sequence[str],
    codes: Mapping[str, str],
    chosen: Mapping[str, str],
) -> Pairing:
    """`codes` are other names for areas. `chosen` gives areas their places by hand; a blank gives none."""
    named = _named(layer, key)
    if not named:
        raise InputError(f"No shape in {layer.name} has a '{key}'. Choose another property.")
    name_of = {codes[code]: code for code in codes.keys() & named.keys()} or same_names(areas, named)
    near = near_names([a for a in areas if a not in name_of], named.keys() - set(name_of.values()))
    name_of |= near
    doubts = dict.fromkeys(near, "spelt differently")

    flat = flattened(shapes, shapes[[numbers[0] for numbers in named.values()]])
    ground = _Ground(flat, named, set(name_of.values()))
    places: dict[str, list[int]] = {}
    parts_of = {}
    for name, numbers in named.items():
        parts_of[name] = ground.separate_places(name, numbers)
        places |= parts_of[name]

    area_of = _by_qualifier(layer, [a for a in areas if a not in name_of], parts_of)
    # On a map of a whole country names recur. The place that is meant lies among the census's other areas.
    is_national = len(named) > _WIDER * (len(name_of) + 2) and len(places) > len(named) and ground.is_compact
    for area, name in name_of.items():
        meant = [place for place in parts_of[name] if place not in area_of]
        if is_national and meant:
            if len(meant) > 1:
                doubts[area] = f"the nearest of {len(meant)} places of that name"
            meant = [min(meant, key=lambda place: ground.remoteness(places[place]))]
            if (remoteness := ground.remoteness(places[meant[0]])) > _REMOTE:
                continue
            if remoteness > 1:
                doubts[area] = "away from the other areas, so perhaps a namesake"
        elif len(meant) > 1:
            doubts[area] = f"{len(meant)} shapes of that name, far apart, are drawn as one area"
        area_of |= dict.fromkeys(meant, area)

    by_hand = _by_hand(chosen, areas, {**parts_of, **{place: [place] for place in places}}, layer.name)
    area_of = {place: area for place, area in area_of.items() if area not in by_hand}
    area_of |= {place: area for area, parts in by_hand.items() for place in parts}
    kept = set(area_of.values()) - by_hand.keys()
    return Pairing(places, area_of, {area: doubt for area, doubt in doubts.items() if area in kept})


class _Ground:
    """Where the named shapes lie, to tell the parts of one area from places that only share its name."""

    def __init__(self, flat: Shapes, named: Mapping[str, list[int]], matched: set[str]) -> None:
        self._flat = flat
        lone = {name: numbers[0] for name, numbers in named.items() if len(numbers) == 1}
        self._lone_names, self._lone = list(lone), shapely.STRtree(flat[list(lone.values())])
        self._sure = [number for name, number in lone.items() if name in matched]
        self._middles = shapely.centroid(flat)
        middles = self._middles[[numbers[0] for numbers in named.values()]]
        gaps = shapely.STRtree(middles).query_nearest(middles, exclusive=True, return_distance=True)[1]
        self._reach = _APART * float(np.median(gaps)) if len(gaps) else np.inf

    def separate_places(self, name: str, numbers: list[int]) -> dict[str, list[int]]:
        if len(numbers) == 1 or not self._lone_names:
            return {name: numbers}
        groups = self._clusters(numbers)
        if len(groups) == 1:
            return {name: numbers}
        places, seen = {}, Counter[str]()
        for group in groups:
            neighbour = self._lone_names[self._lone.nearest(self._middles[group[0]])]
            seen[neighbour] += 1
            number = f", {seen[neighbour]}" if seen[neighbour] > 1 else ""
            places[f"{name} (near {neighbour}{number})"] = group
        return places

    def _clusters(self, numbers: list[int]) -> list[list[int]]:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        boxes = shapely.envelope(self._flat[numbers])
        links = shapely.STRtree(boxes).query(boxes, "dwithin", self._reach)
        count, labels = connected_components(coo_array((np.ones(links.shape[1]), tuple(links))))
        return [np.array(numbers)[labels == label].tolist() for label in range(count)]

    def remoteness(self, numbers: list[int]) -> float:
        """The mean distance to the nearest few areas whose places are sure, where 1 is "apart"."""
        distances = np.sort(shapely.distance(self._middles[self._sure], self._middles[numbers[0]]))
        return float(distances[distances > 0][:_NEIGHBOURS].mean()) / self._reach

    @property
    def is_compact(self) -> bool:
        """Whether most of those areas lie together, as they do unless the census is a scattered sample."""
        if len(np.unique(shapely.get_coordinates(self._middles[self._sure]), axis=0)) <= _NEIGHBOURS:
            return False
        return bool(np.median([self.remoteness([number]) for number in self._sure[:200]]) <= 1)


def _by_qualifier(
    layer: Layer, areas: Sequence[str], parts_of: Mapping[str, Mapping[str, list[int]]]
) -> dict[str, str]:
    """Pair "Newport (Salop)" with the Newport that has Salop among its other properties."""
    qualified = {area: split_qualifier(area) for area in areas}
    name_of = same_names({stem for stem, qualifier in qualified.values() if qualifier}, parts_of)
    area_of = {}
    for area, (stem, qualifier) in qualified.items():
        fitting = [
            place
            for place, numbers in parts_of.get(name_of.get(stem, ""), {}).items()
            if same_names([qualifier], set(layer.properties[numbers[0]].values()))
        ]
        if len(fitting) == 1:
            area_of[fitting[0]] = area
    return area_of


def _by_hand(
    chosen: Mapping[str, str],
    areas: Sequence[str],
    parts_of: Mapping[str, Sequence[str] | Mapping[str, object]],
    file: str,
) -> dict[str, list[str]]:
    own, theirs = same_names(chosen, areas), same_names(set(chosen.values()), parts_of)
    given: dict[str, str] = {}
    for area, place in chosen.items():
        if area not in own:
            raise InputError(f"The dataset has no area '{area[:60]}' to pair. It has: {listed(areas)}.")
        if place and place not in theirs:
            raise InputError(f"{file} has no place '{place[:60]}' to pair with '{area}'.")
        if place and given.setdefault(theirs[place], area) != area:
            raise InputError(
                f"'{place}' is paired with both '{given[theirs[place]]}' and '{area}'. Choose one."
            )
    return {own[area]: list(parts_of[theirs[place]]) if place else [] for area, place in chosen.items()}
