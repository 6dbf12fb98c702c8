"""What holds for the options of every command."""

import ast
import re
from pathlib import Path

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


def test_flags_are_remedies_and_not_words_in_a_message_that_a_page_may_show():
    found = {
        path.name
        for path in (Path(__file__).parents[2] / "data").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and re.search(r"\(--[a-z]", str(node.value))
    }
    assert found == {"destination.py"}  # Only a command can name two destinations.


def test_lists_and_switches_may_be_repeated(capsys):
    repeated = ["--variant", "C", "--variant", "D", "--common-areas", "--common-areas"]
    PROGRAM.main(["estimate", "aarhus", *repeated, "--format", "csv"], standalone_mode=False)
    printed = capsys.readouterr().out
    assert ",C," in printed and ",D," in printed
