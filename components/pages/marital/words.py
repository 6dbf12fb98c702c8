"""The main page's methods paragraph, and the commands that reproduce it."""

import shlex
from typing import Any

from components.pages.marital.series import every_series, label_of
from components.view import Reproduction
from data.analysis.comparison import Comparison, Series
from data.selection import SETTINGS
from data.selection.settings.estimate import ESTIMATE_SETTINGS, flag_of
from estimators.own_children.variants import VARIANTS


def methods_paragraph(comparison: Comparison) -> str:
    estimates = comparison.focus.estimates
    variants = [
        VARIANTS[name] for name in dict.fromkeys(series.variant for series in every_series(comparison))
    ]
    sentences = [
        "Fertility in the five years before the census was estimated by the own-children method (Reid and "
        "others). Children aged 0–4 were linked to their mothers, survived back to birth, and "
        "divided by the years that the women spent at risk.",
        estimates.mortality.description,
        *(f"Variant {variant.name}: {variant.sentence} {variant.caution}".strip() for variant in variants),
        "The 95% intervals are for sampling error in the births and the exposure, by the delta method; they "
        "do not allow for bias.",
        *_cautions(comparison),
        *estimates.chosen.dataset.manifest.notes,
    ]
    return " ".join(sentences)


def _cautions(comparison: Comparison) -> list[str]:
    """Each once, after the names of the series that it holds for, unless that is all of them."""
    shown = every_series(comparison)
    names: dict[str, list[str]] = {}
    for series in shown:
        for text in series.estimates.cautions(series.variant):
            if text != VARIANTS[series.variant].caution:
                names.setdefault(text, []).append(label_of(comparison, series))
    return [text if len(of) == len(shown) else f"{', '.join(of)}: {text}" for text, of in names.items()]


def _arguments(series: list[Series]) -> dict[str, Any]:
    selection = series[0].estimates.chosen.selection.but(variant=[one.variant for one in series])
    return {"dataset": selection.dataset} | selection.changed(
        lambda declared: declared.name in ESTIMATE_SETTINGS
    )


def _command(arguments: dict[str, Any]) -> str:
    words = ["fertility-explorer", "estimate", arguments["dataset"]]
    for name, value in list(arguments.items())[1:]:
        texts = SETTINGS[name].texts(value)
        words += (
            [flag_of(name)] if value is True else [word for text in texts for word in (flag_of(name), text)]
        )
    return shlex.join([*words, "--format", "csv"])


def _call(arguments: dict[str, Any]) -> str:
    keywords = [
        f"{name}={list(v) if isinstance(v, tuple) else v!r}" for name, v in list(arguments.items())[1:]
    ]
    return f"fe.estimate({', '.join([repr(arguments['dataset']), *keywords])})"


def reproduction(comparison: Comparison) -> Reproduction:
    by_population: dict[int, list[Series]] = {}
    for series in every_series(comparison):
        by_population.setdefault(id(series.estimates), []).append(series)
    runs = [_arguments(series) for series in by_population.values()]
    if len(runs) == 1:
        python = f"import fertility_explorer as fe\n\nresult = {_call(runs[0])}"
    else:
        calls = "".join(f"    {_call(arguments)},\n" for arguments in runs)
        python = f"import pandas as pd\nimport fertility_explorer as fe\n\nresult = pd.concat([\n{calls}])"
    return Reproduction("\n".join(map(_command, runs)), python)
