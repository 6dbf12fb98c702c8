"""The `families` command: when did they marry, and did couples stop or space their births?"""

from typing import Annotated, Any

import typer

from fertility_explorer import marriages as api
from fertility_explorer.commands.estimate import with_settings
from fertility_explorer.commands.options import FormatOption, LibraryOption, OutputFormat, print_frame, warn

_BY_HELP = "Compare by place_type, social_class, area, year, or one of the dataset's own groups."


@with_settings(api.FAMILY_SETTINGS)
def families(
    name: Annotated[str, typer.Argument(help="The dataset, as `datasets` lists it.")],
    by: Annotated[str, typer.Option("--by", metavar="GROUP", help=_BY_HELP)] = "",
    library: LibraryOption = None,
    output: FormatOption = OutputFormat.table,
    **settings: Any,
) -> None:
    """Give the age at marriage, the gaps between births, and children ever born, with 95% intervals."""
    frame = api.families(name, by=by, library=library, **settings)
    if output is not OutputFormat.table:
        print_frame(frame, output)
        return
    print(*frame.attrs["findings"], sep="\n", end="\n\n")
    notes = list(dict.fromkeys(filter(None, frame.note)))
    frame["note"] = [f"[{notes.index(note) + 1}]" if note else "" for note in frame.note]
    print_frame(frame[[*(["group"] if by else []), "measure", "value", "lower", "upper", "note"]], output)
    for number, note in enumerate(notes, 1):
        warn(f"[{number}] {note}")
