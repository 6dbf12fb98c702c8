"""The table in docs/settings.md. Run as a module, it writes the table there again."""

from data.selection import SETTINGS
from tests.paths import ROOT

_HEADING = "| Setting | Meaning | Values | Default | Kind |"


def _row(declared):
    if declared.choices:
        values = ", ".join(f"`{choice}`" for choice in declared.choices if choice)
    elif declared.between:
        values = "{:g} to {:g}".format(*declared.between)
    else:
        values = "`0`, `1`" if declared.kind is bool else "CSV" if declared.table else "text"
    values += "; may be repeated" if declared.kind is tuple else ""
    default = "" if declared.default in (None, "", ()) else f"`{', '.join(declared.texts(declared.default))}`"
    kind = "assumption" if declared.assumption else "shared" if declared.shared else ""
    return f"| `{declared.name}` | {declared.help} | {values} | {default} | {kind} |"


def settings_table():
    return "\n".join([_HEADING, "|---|---|---|---|---|", *map(_row, SETTINGS.values())]) + "\n"


if __name__ == "__main__":
    page = ROOT / "docs" / "settings.md"
    page.write_text(page.read_text("utf-8").partition(_HEADING)[0] + settings_table(), "utf-8")
