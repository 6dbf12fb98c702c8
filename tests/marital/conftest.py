import numpy as np
import pandas as pd
import pytest

from data.importing.run import import_census
from data.importing.settings import ImportSettings
from data.library import Library


def _families(year, count, religion, rate, linked=1.0):
    """Couples whose wives bear `rate` children a year until 40, each with an unmarried maid."""
    rng = np.random.default_rng([year, count])
    for number in range(count):
        home = {"year": year, "household": f"{religion}{number}", "religion": religion, "area": "Alby"}
        age, married = int(rng.integers(22, 55)), {"marital_status": "married"}
        yield home | married | {"person": 1, "sex": "M", "age": age + 2, "spouse": 2}
        yield home | married | {"person": 2, "sex": "F", "age": age, "spouse": 1}
        yield home | {"person": 3, "sex": "F", "age": int(rng.integers(15, 25)), "marital_status": "single"}
        for child in range(5):
            if 22 <= age - child < 40 and rng.random() < rate:
                mother = 2 * (rng.random() < linked)
                yield home | {"person": 4 + child, "sex": "M", "age": child, "mother": mother}


@pytest.fixture(scope="session")
def own(tmp_path_factory):
    """A user's parish, "alby", with no life table. In 1901 half of its children are unlinked."""
    folder = tmp_path_factory.mktemp("own")
    rows = [
        *_families(1901, 200, "Catholic", 0.3, linked=0.5),
        *_families(1911, 300, "Catholic", 0.35),
        *_families(1911, 200, "Protestant", 0.2),
        *_families(1911, 3, "Quaker", 0.3),
    ]
    pd.DataFrame(rows).convert_dtypes().to_csv(folder / "alby.csv", index=False)
    import_census([folder / "alby.csv"], ImportSettings("alby", groups={"religion": "religion"}), folder)
    return Library(folder)
