"""What every chunk of one simulated census shares."""

from dataclasses import dataclass

from data.simulation.areas import Areas, invent_areas
from data.simulation.mortality import Mortality
from data.simulation.parameters import PLACE_TYPES, Parameters, read_parameters
from estimators.errors import InputError

FIRST_YEAR, LAST_YEAR = 1841, 1921
MOST_AREAS = 5000
DEFAULT_AREAS = 50
# Births are registered this many calendar years either side of the census.
YEARS_BEFORE, YEARS_AFTER = 5, 4
COUPLES = ("natural", "stop", "space")
_STRONG_CONTROL = 0.3


@dataclass(frozen=True)
class World:
    parameters: Parameters
    year: int
    date: float  # Of the census. All other times are in years from it.
    areas: Areas
    mortality: Mortality
    misreporting: bool

    @property
    def horizon(self) -> float:
        """When the simulation stops: the end of the last year of registration."""
        return self.year + YEARS_AFTER + 1 - self.date


def couples_who(habit: str) -> Parameters:
    """Parameters under which couples use no control, only stop, or only space, at every date."""
    if habit not in COUPLES:
        raise InputError(f"The simulation has no couples who '{habit}'. Choose from {', '.join(COUPLES)}.")
    usual = read_parameters()
    changes = {f"fertility/control/{year}": _STRONG_CONTROL for year in usual.table("fertility/control")}
    if habit != "stop":
        stopping = "fertility/stopping_by_parity"
        changes |= {f"{stopping}/{parity}": 0 for parity in usual.table(stopping)}
    if habit != "space":
        changes["fertility/spacing"] = 0
    return usual.changed(changes)


def make_world(
    year: int, areas: int = DEFAULT_AREAS, misreporting: bool = False, parameters: Parameters | None = None
) -> World:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise InputError(
            f"The simulation has no rates for {year}. Choose a year from {FIRST_YEAR} to {LAST_YEAR}."
        )
    if not len(PLACE_TYPES) <= areas <= MOST_AREAS:
        raise InputError(
            f"The simulation cannot have {areas} areas. Choose from {len(PLACE_TYPES)} (one for each type "
            f"of place) to {MOST_AREAS}."
        )
    parameters = parameters or read_parameters()
    date = year + parameters["population/census_day"]
    return World(
        parameters,
        year,
        date,
        invent_areas(parameters, areas, year),
        Mortality(parameters, date),
        misreporting,
    )
