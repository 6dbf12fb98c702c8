import pytest

from validation.regression import Setup, simulate


@pytest.fixture(scope="package")
def world(tmp_path_factory):
    """A library of simulated parishes. Each world is made once."""
    made = {}

    def of(wives, parishes=1, **setup):
        if (key := (wives, parishes, Setup(**setup))) not in made:
            made[key] = simulate(key[2], wives, parishes, tmp_path_factory.mktemp("world"))
        return made[key]

    return of
