"""Rebuild the bundled `england-wales-simulated`: `python -m rebuild.england_wales`."""

import math

from data.importing.settings import ImportSettings
from data.library import BUNDLED_FOLDER
from data.library.format import Source
from data.library.store import delete_earlier_versions
from data.simulation.dataset import import_simulation
from data.simulation.parameters import PLACE_TYPES, SOCIAL_CLASSES
from data.simulation.world import make_world

NAME = "england-wales-simulated"
YEARS = (1851, 1861, 1881, 1891, 1901, 1911)
SEED = 1
# The real population doubled in these sixty years, from 18 to 36 million. This is a ninth of it.
FIRST_PERSONS = 2_000_000
DOUBLING_YEARS = 60

SETTINGS = ImportSettings(
    name=NAME,
    title="Simulated England and Wales",
    kind="simulated",
    description=(
        "Six invented censuses, 1851–1911, of two to four million people in 50 areas. A model gave "
        "everyone a life and recorded what happened, so each estimate can be set beside the truth."
    ),
    credit="Simulated by Fertility Explorer; not evidence about the past",
    sources=(
        Source(
            "Calibration targets: manuscript on own-children variants for marital fertility, "
            "Tables 1, 4, 5 and A1.2",
            "Reid and colleagues",
        ),
        Source(
            "Calibration targets: births outside marriage, Birth Summary Tables 2022",
            "Office for National Statistics",
            "Open Government Licence",
        ),
    ),
    licence="MIT",
    citation="Fertility Explorer, England and Wales 1851–1911 (simulated teaching data, no real persons).",
    notes=(
        "No one here existed. The dataset is for learning and testing methods, and is not evidence about "
        "the past.",
        "The model was adjusted until it matched published figures for England and Wales. That agreement is "
        "calibration, not validation.",
        "People misreport mildly, on purpose: some round their ages, some recent couples overstate their "
        "years married, and 3.7% of wives give unusable answers.",
        "Years married and children ever born were asked in 1911 only, as in the real censuses.",
        "Each census is simulated separately, so no person appears in two.",
    ),
    group_order={"place_type": list(PLACE_TYPES), "social_class": list(SOCIAL_CLASSES)},
)


def persons_in(year: int) -> int:
    return math.ceil(FIRST_PERSONS * 2 ** ((year - YEARS[0]) / DOUBLING_YEARS))


def main() -> None:
    censuses = [(make_world(year, misreporting=True), persons_in(year)) for year in YEARS]
    import_simulation(censuses, SEED, SETTINGS, BUNDLED_FOLDER)
    delete_earlier_versions(BUNDLED_FOLDER, SETTINGS.name)


if __name__ == "__main__":
    main()
