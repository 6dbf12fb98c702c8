"""Build a wheel that installs only `fertility_explorer` and `app`.

The checkout's other folders have names too common for site-packages, so the wheel holds them inside the
package, with their imports rewritten. An editable install runs the checkout as it is.
"""

import ast
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = "fertility_explorer"
MOVED = ("assets", "components", "data", "estimators")


def with_moved_imports(source: str, name: str) -> str:
    lines = source.split("\n")
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import) and any(alias.name.split(".")[0] in MOVED for alias in node.names):
            raise ValueError(f"{name}, line {node.lineno}: write `from ... import ...`, which can be moved.")
        if isinstance(node, ast.ImportFrom) and not node.level and str(node.module).split(".")[0] in MOVED:
            lines[node.lineno - 1] = re.sub(r"\bfrom +", f"from {PACKAGE}.", lines[node.lineno - 1], count=1)
    return "\n".join(lines)


class MoveIntoPackage(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root, self._staged = Path(self.root), Path(tempfile.mkdtemp())
        litter = shutil.ignore_patterns("__pycache__", ".*")
        shutil.copytree(root / PACKAGE, self._staged / PACKAGE, ignore=litter)
        shutil.copy(root / "app.py", self._staged)
        for folder in MOVED:
            shutil.copytree(root / folder, self._staged / PACKAGE / folder, ignore=litter)
        for path in self._staged.rglob("*.py"):
            source = with_moved_imports(path.read_text(encoding="utf-8"), path.name)
            path.write_text(source, encoding="utf-8", newline="\n")
        build_data["force_include"] |= {str(path): path.name for path in self._staged.iterdir()}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable":
            shutil.rmtree(self._staged)
