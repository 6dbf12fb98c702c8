"""The guided tours."""

from dataclasses import dataclass

from data.selection.settings.declare import setting

MOST_STEPS = 40


@dataclass(frozen=True, kw_only=True)
class LessonSettings:
    lesson: str = setting("", "Lesson", "The guided tour being followed: its file's name, without .md.")
    step: int = setting(1, "Step", "The step of the lesson.", between=(1, MOST_STEPS))
    revealed: bool = setting(False, "Answer revealed", "Show the answer to the step's question.")
    show: tuple[str, ...] = setting((), "Figures in view", "In a lesson, show only these figures and tables.")
    handout: str = setting(
        "notes",
        "Handout",
        "Which part of a lesson /lessons shows.",
        choices={"notes": "Teacher's notes", "worksheet": "Worksheet", "exercises": "Exercises and recap"},
    )


OUT_OF_LESSON = dict.fromkeys(("lesson", "step", "revealed", "show", "handout"))
