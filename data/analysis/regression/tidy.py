"""A study's figures, one to a row, for the command line and the Python API."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from data.analysis.marital.differences import COMPARE_COLUMNS
from data.analysis.regression.explanation import Explanation, summary
from data.analysis.regression.study import VARIANT, Study
from estimators.core.wording import joined
from estimators.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

RATIO_COLUMNS = ("group", "level", "wives", "ratio_alone", "ratio", "lower", "upper", "adjusted", "p", "note")
CHANGE_COLUMNS = ("group", "level", "reference", "year", "ratio", "lower", "upper", "p", "p_any", "note")


def tidy_ratios(study: Study) -> "pd.DataFrame":
    """A row for each value of each group. `p` is the group's."""
    rows, cautions = [], study.cautions
    for group, effect in study.effects.items():
        for value, wives in effect.wives.items():
            ratio, total = effect.ratios[value], effect.totals[value]
            remarks = ["Reference." if value == effect.reference else "", ratio.note, total.note, *cautions]
            figures = (effect.ratios_alone[value].value, ratio.value, ratio.lower, ratio.upper, total.value)
            rows.append((group, value, wives, *figures, effect.chance, joined(*dict.fromkeys(remarks))))
    return _frame(study, rows, RATIO_COLUMNS)


def tidy_changes(study: Study) -> "pd.DataFrame":
    """A row for each value in each census. `p` is for a change in its ratio, and `p_any` in any."""
    rows, cautions = [], study.cautions
    for group, effect in study.effects.items():
        if (change := effect.change) is None:
            continue
        for value, ratios in change.ratios.items():
            chances = (change.verdicts[value].chance, change.verdict.chance)
            for year, ratio in ratios.items():
                figures = (ratio.value, ratio.lower, ratio.upper, *chances)
                rows.append(
                    (group, value, effect.reference, int(year), *figures, joined(ratio.note, *cautions))
                )
    if not rows:
        raise InputError(
            "To see whether a gap changed, give a group that is recorded in two censuses, and their years."
        )
    return _frame(study, rows, CHANGE_COLUMNS)


def _frame(study: Study, rows: Sequence[tuple[object, ...]], columns: tuple[str, ...]) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame(rows, columns=list(columns))
    frame.attrs = {
        "findings": [summary(effect) for effect in study.effects.values()],
        "notes": study.cautions,
    }
    return frame


def tidy_gaps(explanation: Explanation) -> "pd.DataFrame":
    """As `compare` gives them, but of the adjusted totals, and with the groups that are `held` equal."""
    effect, held = explanation.effect, explanation.held
    study = effect.study
    common = (
        study.chosen.dataset.name,
        study.years[0] if len(study.years) == 1 else None,
        effect.group,
        VARIANT,
        study.measure,
    )
    finding, note = joined(*explanation.words, explanation.change), joined(*study.cautions)
    rows = []
    for pair in held.pairs:
        values = (held.estimates[pair.first].value, held.estimates[pair.second].value)
        gap, verdict = (
            (pair.gap.value, pair.gap.lower, pair.gap.upper),
            (pair.verdict.differs, held.verdict.chance),
        )
        rows.append(
            (
                *common,
                pair.first,
                pair.second,
                *values,
                *gap,
                *verdict,
                finding,
                joined(pair.gap.note, note),
                pair.verdict.label,
                " ".join(effect.others),
            )
        )
    if not rows:
        raise InputError(finding)
    return _frame(study, rows, (*COMPARE_COLUMNS, "held"))
