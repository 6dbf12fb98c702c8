"""How the wheel's imports are rewritten. `make check-install` tries the wheel itself."""

import pytest

from hatch_build import with_moved_imports


def test_only_imports_of_our_folders_are_moved():
    source = '"""\nfrom data import x\n"""\nfrom datas import y\nif x:\n  from data.a import (\n  b)\n'
    assert with_moved_imports(source, "a.py") == source.replace(
        "from data.a", "from fertility_explorer.data.a"
    )


def test_an_import_that_cannot_be_moved_stops_the_build():
    with pytest.raises(ValueError, match=r"a\.py, line 2"):
        with_moved_imports("import os\nimport data.library", "a.py")
