"""An option that takes one value refuses two, on every command."""

import pytest
import typer

from fertility_explorer.cli import app

PROGRAM = typer.main.get_command(app)


@pytest.mark.parametrize("name", PROGRAM.commands)
def test_two_values_are_refused(name, capsys):
    options = [one for one in PROGRAM.commands[name].params if one.param_type_name == "option"]
    flag = next(one.opts[0] for one in options if not (one.multiple or one.is_flag))
    with pytest.raises(SystemExit, match="2"):
        PROGRAM.main([name, flag, "1", f"{flag}=2"])
    assert f"{flag} takes one value, and was given 2" in capsys.readouterr().err


def test_lists_and_switches_may_be_repeated(capsys):
    repeated = ["--variant", "C", "--variant", "D", "--common-areas", "--common-areas"]
    PROGRAM.main(["estimate", "aarhus", *repeated, "--format", "csv"], standalone_mode=False)
    printed = capsys.readouterr().out
    assert ",C," in printed and ",D," in printed
