"""What the page's two sections share: how a block is captioned, and how groups are set side by side."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from components import plots
from components.census_words import place_words
from components.charts import Dots, Scale, Series
from components.view import Answer, Block, Column, Provenance, Rows, Table
from data.analysis.families.measures import FAMILY_MEASURES
from data.analysis.families.results import Families
from estimators.core.wording import joined


def scope(found: Families) -> str:
    return place_words(found.whole.chosen, [found.by])


def heading(found: Families) -> str:
    return "Census" if found.by == "year" else found.whole.chosen.dataset.group_title(found.by)


def captions(found: Families, words: str = "") -> dict[str, Any]:
    """A figure travels alone, so it names its place and its source."""
    return {
        "subtitle": joined(f"{scope(found)}.", words),
        "sources": [Provenance.of(found.whole.chosen.dataset)],
    }


def compared_answer(found: Families, leading: Sequence[str], following: Sequence[str]) -> Answer:
    """It leads with the same measures whatever they show, so that the widest of many gaps is no headline."""
    first, rest = (
        [found.findings[name] for name in names if name in found.findings] for names in (leading, following)
    )
    title = joined(*(finding.headline for finding in first))
    if found.unstated and found.unstated.is_grave:
        title = joined(found.unstated.sentence, title)
    unjudged = dict.fromkeys(finding.contrasts.not_judged for finding in first)
    words = joined(*unjudged, *(finding.headline for finding in rest))
    return Answer(title=title, cautions=found.cautions([*leading, *following]), **captions(found, words))


def ranked_figure(
    found: Families, id: str, title: str, names: Sequence[str], words: str, width: int
) -> Block:
    """Measures with one unit, for each group. The `title` is for more than one."""
    names = [name for name in names if name in found.findings] or names[:1]
    measures = [FAMILY_MEASURES[name] for name in names]
    series = [
        Series(one.title, found.figures(one.name), plots.group_style(at)) for at, one in enumerate(measures)
    ]
    title = title if len(measures) > 1 else measures[0].title
    measure = replace(measures[0], title=title, format=".1f")
    chart = Dots(series, Scale(heading(found)), measure, table_format=".2f", is_ranked=found.by != "year")
    return chart.figure(id=id, title=title, width=width, **captions(found, words))


def verdicts_table(found: Families, names: Sequence[str]) -> Table:
    findings = {FAMILY_MEASURES[name].title: found.findings[name] for name in names if name in found.findings}
    return Table(
        id="verdicts",
        title="Are the differences more than chance?",
        rows=Rows(
            [Column("Measure"), Column("Verdict"), Column("Finding")],
            [
                [title, one.contrasts.verdict.label, joined(one.headline, one.remark)]
                for title, one in findings.items()
            ],
        ),
        width=12,
        **captions(found, "Each measure is judged alone: one in twenty that does not differ will seem to."),
    )
