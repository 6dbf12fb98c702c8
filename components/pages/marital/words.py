"""The main page's methods paragraph, and the commands that reproduce it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from components.pages.marital.series import every_series, label_of
from components.sharing.text import command_line
from components.view import Reproduction, Text
from data.analysis.comparison import Compared, Comparison
from data.analysis.marital.differences import cautions_of
from data.analysis.regression.study import Study
from data.selection import SETTINGS, Selection
from data.selection.settings.estimate import COMPARE_SETTINGS, ESTIMATE_SETTINGS, REGRESS_SETTINGS, flag_of
from estimators.core.verdict import VERDICT_METHOD
from estimators.own_children.notes import LITTLE_BY_CURVE
from estimators.own_children.variants import VARIANTS

_MODEL = (
    "F fits Coale and McNeil's curve to the share of women ever married, and draws five-year rates towards "
    "Coale and Trussell's schedule as far as their births are few."
)


CURVE_ASSUMES = (
    "Where the census does not say how long a wife had been married, that is judged from the share of women "
    "married at each age. This assumes that the age at marriage was steady, and that few people moved."
)


def leans_on_curve(series: Compared) -> bool:
    result = series.result
    return result.variant.is_modelled and series.total.is_known and result.curve_share > LITTLE_BY_CURVE


def method_text(comparison: Comparison, width: int) -> Text:
    """The steps above it, in words."""
    focus = comparison.focus
    variant, estimates = focus.result.variant, focus.estimates
    steps = [
        "Children under five are linked to their mothers, and raised for those who died, to give the "
        f"births of the last five years. {estimates.mortality.description}",
        f"Births are divided by the years at risk. {variant.label}: {variant.sentence}",
        "The rates are added up, as if one woman lived through them all.",
    ]
    if variant.is_modelled:
        share = focus.result.model_share
        steps.append(
            f"Each age's own births decide {1 - share:.0%} of the total, and the model's pattern by age the "
            f"rest."
        )
    return Text(id="method", title="How the figure is made", notes=steps, width=width)


def methods_paragraph(comparison: Comparison, said: Sequence[str]) -> str:
    estimates = comparison.focus.estimates
    variants = [
        VARIANTS[name] for name in dict.fromkeys(series.variant for series in every_series(comparison))
    ]
    named = [replace(series, label=label_of(comparison, series)) for series in every_series(comparison)]
    paragraphs = [
        [
            "Fertility in the five years before the census was estimated by the own-children method (Reid "
            "and others). Children aged 0–4 were linked to their mothers, survived back to birth, and "
            "divided by the years that the women spent at risk.",
            estimates.mortality.description,
        ],
        [f"{variant.label}: {variant.sentence} {variant.caution}".strip() for variant in variants],
        [
            (_MODEL if any(variant.is_modelled for variant in variants) else ""),
            CURVE_ASSUMES if any(map(leans_on_curve, every_series(comparison))) else "",
            "The 95% intervals are for sampling error in the births and the exposure, by the delta method; "
            "they do not allow for bias.",
            (VERDICT_METHOD if comparison.by != "variant" else ""),
        ],
        # The answer carries the cautions that hold for all. Those of other variants are said only here.
        [
            text
            for text in cautions_of(named)
            if text not in said and not text.endswith(VARIANTS["C"].caution)
        ],
        list(estimates.chosen.dataset.manifest.notes),
    ]
    return "\n\n".join(filter(None, (" ".join(filter(None, sentences)) for sentences in paragraphs)))


def _changed(selection: Selection, settings: Sequence[str]) -> dict[str, Any]:
    return selection.changed(lambda declared: declared.name in settings)


def _command(verb: str, dataset: str, arguments: dict[str, Any]) -> str:
    words = ["fertility-explorer", verb, dataset]
    for name, value in arguments.items():
        texts = list(map(str, value)) if isinstance(value, list) else [value]
        if name in SETTINGS and not isinstance(value, list):
            texts = SETTINGS[name].texts(value)
        words += (
            [flag_of(name)] if value is True else [word for text in texts for word in (flag_of(name), text)]
        )
    return command_line([*words, "--format", "csv"])


def _call(verb: str, dataset: str, arguments: dict[str, Any]) -> str:
    keywords = [f"{name}={list(v) if isinstance(v, tuple) else v!r}" for name, v in arguments.items()]
    return f"fe.{verb}({', '.join([repr(dataset), *keywords])})"


def reproduction(comparison: Comparison, selection: Selection, has_differences: bool) -> Reproduction:
    by_population: dict[int, list[Compared]] = {}
    for series in every_series(comparison):
        by_population.setdefault(id(series.estimates), []).append(series)
    populations = [
        series[0].estimates.chosen.selection.but(variant=[one.variant for one in series])
        for series in by_population.values()
    ]
    runs = [("estimate", one.dataset, _changed(one, ESTIMATE_SETTINGS)) for one in populations]
    if len(runs) == 1:
        python = f"import fertility_explorer as fe\n\nresult = {_call(*runs[0])}"
    else:
        calls = "".join(f"    {_call(*run)},\n" for run in runs)
        python = f"import pandas as pd\nimport fertility_explorer as fe\n\nresult = pd.concat([\n{calls}])"
    if has_differences:
        among = [one.label for one in comparison.series] if selection.among else []
        asked = _changed(selection.but(variant=[comparison.focus.variant], among=among), COMPARE_SETTINGS)
        runs.append(("compare", selection.dataset, {"by": comparison.by} | asked))
        python += f"\ndifferences = {_call(*runs[-1])}"
    return Reproduction("\n".join(_command(*run) for run in runs), python)


def held_reproduction(study: Study) -> Reproduction:
    selection = study.chosen.selection.but(measure=study.measure)
    asked = {"on": list(study.groups), "year": study.years} | _changed(selection, REGRESS_SETTINGS)
    run = ("regress", selection.dataset, asked)
    return Reproduction(_command(*run), f"import fertility_explorer as fe\n\nresult = {_call(*run)}")
