import pandas as pd
import pytest
import typer
from typer.testing import CliRunner

from data.simulation.chunks import simulate_records
from data.simulation.world import make_world
from data.simulation.writing import write_tables
from estimators.errors import InputError
from fertility_explorer.commands.simulate import simulate

app = typer.Typer()
app.command()(simulate)


def run(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def test_every_format_holds_the_same_people_and_progress_stays_off_standard_output(tmp_path):
    for name in ("a.csv", "a.csv.gz", "a.parquet"):
        result = run("--persons", 2500, "--year", 1881, "--seed", 7, "--out", tmp_path / name)
        assert (result.exit_code, result.stdout) == (0, "")
        assert "100%" in result.stderr
    people = pd.read_csv(tmp_path / "a.csv")
    assert (len(people), set(people.year), set(people.simulated)) == (2500, {1881}, {1})
    pd.testing.assert_frame_equal(people, pd.read_csv(tmp_path / "a.csv.gz"))
    assert people.age.tolist() == pd.read_parquet(tmp_path / "a.parquet").age.tolist()


def test_couples_who_stop_have_smaller_families_than_those_who_do_not(tmp_path):
    def family_size(habit):
        run("--persons", 4000, "--couples", habit, "--out", tmp_path / "a.csv")
        return pd.read_csv(tmp_path / "a.csv").query("years_married >= 20").children_born.mean()

    assert family_size("stop") < family_size("natural") - 2
    with pytest.raises(InputError, match="natural, stop, space"):
        family_size("wait")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--out", "a.csv", "--year", "1700"], "from 1841 to 1921"),
        (["--out", "a.csv", "--areas", "3"], "cannot have 3 areas"),
        (["--out", "a.xlsx"], "End its name with"),
        (["--out", "nowhere/a.csv"], "does not exist"),
        (["--out", "a.csv", "--life-table-out", "./a.csv"], "Name two files"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(tmp_path, monkeypatch, arguments, complaint):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=complaint):
        run(*arguments)
    assert not list(tmp_path.iterdir())


def test_an_interrupted_run_leaves_the_old_file(tmp_path):
    def interrupted():
        yield from simulate_records(make_world(1911), 100, seed=1)
        raise KeyboardInterrupt

    (tmp_path / "a.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_tables(interrupted(), tmp_path / "a.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
