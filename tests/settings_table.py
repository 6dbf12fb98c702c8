"""The lists in docs/settings.md. Run as a module, it writes them there again."""

from data.selection import SETTINGS
from tests.paths import ROOT

_HEADINGS = ("## Shared", "## Assumptions", "## Kept to one page")


def _line(declared):
    if declared.choices:
        values = [", ".join(f"`{choice}`" for choice in declared.choices if choice)]
    elif declared.between:
        values = ["{:g}…{:g}".format(*declared.between)]
    else:
        values = ["switch"] if declared.kind is bool else ["CSV"] * declared.table
    values += ["repeatable"] * (declared.kind is tuple)
    name = declared.name
    if declared.default:
        name += "=" + ",".join(declared.texts(declared.default))
    return f"- `{name}`: {declared.help}" + f" ({'; '.join(values)})" * bool(values)


def settings_table():
    sections = {heading: [] for heading in _HEADINGS}
    for declared in SETTINGS.values():
        sections[_HEADINGS[1 if declared.assumption else 0 if declared.shared else 2]].append(_line(declared))
    return "\n".join(f"{heading}\n\n" + "\n".join(lines) + "\n" for heading, lines in sections.items())


if __name__ == "__main__":
    page = ROOT / "docs" / "settings.md"
    page.write_text(page.read_text("utf-8").partition(_HEADINGS[0])[0] + settings_table(), "utf-8")
