"""A view divided into the slides of a presentation."""

from dataclasses import replace

from components.view import Answer, Block, Figure, Table, Text, View


def _of_handout(view: View) -> list[list[Block]]:
    """A slide for each question, with its figures. The first block only names the handout."""
    slides: list[list[Block]] = []
    for block in view.blocks[1:]:
        if slides and block.id.startswith(f"{slides[-1][0].id}-"):
            slides[-1].append(block)
        else:
            slides.append([block])
    return slides


def slides_of(view: View, is_handout: bool) -> list[list[Block]]:
    """A figure or table to each, with the answer's cautions, since the answer itself is out of sight."""
    if is_handout:
        return _of_handout(view)
    cautions = view.answer.cautions if view.answer else ()
    slides: list[list[Block]] = []
    for block in view.blocks:
        if isinstance(block, Figure | Table):
            slides.append([replace(block, cautions=list(dict.fromkeys([*block.cautions, *cautions])))])
        elif slides and block.id in view.selection.show:
            slides[-1].append(block)  # Such as a task that a lesson sets beside its table.
    return slides or [[block] for block in view.blocks if isinstance(block, Answer | Text)]
