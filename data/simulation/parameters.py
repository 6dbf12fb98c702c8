"""Read parameters.toml, in which every value is marked published, fitted or assumed."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

PARAMETER_FILE = Path(__file__).with_name("parameters.toml")
MARKS = ("published", "fitted", "assumed")

PLACE_TYPES = (
    "Agricultural",
    "Semi-rural",
    "Mining",
    "Textile",
    "Transport",
    "Professional",
    "Semi-professional",
    "Other urban",
)
SOCIAL_CLASSES = (
    "Professional",
    "Intermediate",
    "Skilled",
    "Semi-skilled",
    "Unskilled",
    "Textile workers",
    "Miners",
    "Agricultural labourers",
)


@dataclass(frozen=True)
class Parameters:
    """Values and their marks by path, such as `places/control/Mining`."""

    values: dict[str, Any]
    marks: dict[str, str]
    _curves: dict[str, np.ndarray] = field(default_factory=dict, compare=False, repr=False)

    def __getitem__(self, path: str) -> Any:
        return self.values[path]

    def table(self, path: str) -> dict[str, Any]:
        prefix = f"{path}/"
        return {key.removeprefix(prefix): v for key, v in self.values.items() if key.startswith(prefix)}

    def points(self, path: str) -> tuple[np.ndarray, np.ndarray]:
        """The ages or years of a curve, in order, and its values there."""
        if path not in self._curves:
            self._curves[path] = np.array(sorted((float(x), y) for x, y in self.table(path).items())).T
        x, y = self._curves[path]
        return x, y

    def curve(self, path: str, at: ArrayLike) -> np.ndarray:
        return np.interp(np.asarray(at, dtype=float), *self.points(path))

    def by_place(self, name: str) -> np.ndarray:
        return np.array([self[f"places/{name}/{place}"] for place in PLACE_TYPES], dtype=float)

    def by_class(self, name: str) -> np.ndarray:
        return np.array([self[f"classes/{name}/{label}"] for label in SOCIAL_CLASSES], dtype=float)

    def changed(self, values: dict[str, Any]) -> "Parameters":
        if unknown := values.keys() - self.values.keys():
            raise KeyError(f"No such parameters: {sorted(unknown)}")
        return Parameters(self.values | values, self.marks)


def read_parameters(path: Path = PARAMETER_FILE) -> Parameters:
    leaves = list(_leaves(tomllib.loads(path.read_text(encoding="utf-8")), (), None))
    return Parameters({key: value for key, _, value in leaves}, {key: mark for key, mark, _ in leaves})


def _leaves(node: Any, path: tuple[str, ...], mark: str | None) -> Iterator[tuple[str, str, Any]]:
    name = "/".join(path)
    if not isinstance(node, dict):
        if mark is None:
            raise ValueError(f"The parameter {name} is not marked published, fitted or assumed.")
        yield name, mark, node
        return
    if "published" in node and "source" not in node:
        raise ValueError(f"The published parameter {name} has no source.")
    for key, child in node.items():
        if key in MARKS:
            yield from _leaves(child, path, key)
        elif key != "source":
            yield from _leaves(child, (*path, key), mark)
