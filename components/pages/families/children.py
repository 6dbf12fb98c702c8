"""Where a census asked: children ever born, the childless, the dead, and who went on to another child."""

from collections.abc import Mapping

from components import plots
from components.charts import Lines, Scale, Series
from components.pages.cohorts.families import sizes_chart
from components.pages.cohorts.progression import MEANING, progression_chart
from components.pages.families import shared
from components.view import Action, Answer, Block, Column, Control, Option, Rows, Table
from data.analysis.families.by_duration import ALL_BRIDES, Band, bands_of, commonest_brides
from data.analysis.families.children_ever_born import AGE_GROUPS, years_with_families
from data.analysis.families.measures import FAMILY_MEASURES, OF_CHILDREN
from data.analysis.families.results import EVERYONE, HELD_EQUAL, Families
from data.analysis.trends.results import simulated_example
from data.library import Library
from estimators.core.wording import counted, dashed, estimate_text, joined, with_and

_BORN = FAMILY_MEASURES["children_born"]
_USUAL_DURATION = 20  # Long enough for most couples to have finished.
_STEPS = 8
_WHOLE = plots.Style(plots.INK)


def _lacking(library: Library, found: Families) -> Answer:
    chosen = found.whole.chosen
    years = years_with_families(chosen.dataset)
    ways = [Action(f"Show {year}", {"year": year}) for year in years if year != chosen.year]
    if not years and (example := simulated_example(library)):
        everyone = dict.fromkeys(("year", "place_type", "social_class", "area", "where", "among"))
        ways = [Action("Show the simulated census of England and Wales", {"dataset": example} | everyone)]
    reason = found.whole.figures["children_born"].note
    return Answer(id="problem", title="This census cannot give family sizes.", notes=[reason, *ways])


def _brides_in_words(brides: str) -> str:
    return "" if brides == ALL_BRIDES else f"Wives who married at {dashed(brides)}."


def _answer(found: Families, band: Band, brides: str) -> Answer:
    born, childless, dead = (band.figure(name) for name in OF_CHILDREN)
    title = f"Wives married for {band.name} years had borne {estimate_text(born, unit='children')}."
    shares = [
        *(
            [f"{estimate_text(childless, '.1f', '%')} had borne none"]
            if childless.is_known and not childless.flag
            else []
        ),
        *([f"{estimate_text(dead, '.1f', '%')} of their children had died"] if dead.is_known else []),
    ]
    basis = f"Of these {counted(band.wives, 'wife', 'wives')}, {with_and(shares)}." if shares else ""
    return Answer(
        title=title if born.is_known else born.note,
        cautions=found.cautions(OF_CHILDREN),
        people=[band.wives],
        **shared.captions(found, joined(_brides_in_words(brides), basis)),
    )


def _growth_figure(found: Families, lines: Mapping[str, list[Band]], heading: str, words: str) -> Block:
    """The first of `lines` is everyone. A band that is thin in one of the others is left out of it."""
    whole, *parts = lines
    series = [
        Series(
            dashed(name),
            {
                band.middle: band.figure("children_born")
                for band in bands
                if name == whole or not band.is_thin
            },
            _WHOLE if name == whole else plots.group_style(parts.index(name)),
            role="main" if name == whole else "usual",
            shows_interval=name == whole,
        )
        for name, bands in lines.items()
    ]
    scale = Scale("Years married", names={band.middle: band.name for band in lines[whole]})
    drawn = [one for one in series if one.role == "main" or len(one.known) > 1]
    return Lines(drawn, scale, _BORN, table_format=".2f", height=340, names_at="key").figure(
        id="children-born",
        title=f"Children ever born, by years married{f' and {heading}' if len(drawn) > 1 else ''}",
        notes=["Each duration has other wives, who married in other years: it is not one family growing."],
        basis=f"From {counted(sum(band.wives for band in lines[whole]), 'wife', 'wives')}",
        **shared.captions(found, words),
    )


def _progression_figure(found: Families, lines: Mapping[str, Band], brides: str) -> Block:
    whole, *parts = lines
    ratios = {
        name: band.progression(_STEPS) for name, band in lines.items() if name == whole or not band.is_thin
    }
    styles = {name: plots.group_style(at) for at, name in enumerate(parts)} | {whole: _WHOLE}
    words = joined(_brides_in_words(brides), f"Married for {lines[whole].name} years.", MEANING)
    return progression_chart(ratios, whole, styles, "Wives").figure(
        id="progression",
        title="Who went on to another child?",
        notes=["Without control the shares fall slowly. Stopping, or late marriage, makes them drop early."],
        basis=f"From {counted(lines[whole].wives, 'wife', 'wives')}",
        **shared.captions(found, words),
    )


def _durations_table(found: Families, bands: list[Band], brides: str) -> Table:
    titles = {"Children born": ".2f", "Childless, %": ".1f", "Children dead, %": ".1f"}
    return Table(
        id="by-duration",
        title="Children born and dead, at each length of marriage",
        rows=Rows(
            [Column("Years married"), Column("Wives", ",.0f"), *map(Column, titles, titles.values())],
            [[band.name, band.wives, *map(band.figure, OF_CHILDREN)] for band in bands],
        ),
        people=[band.wives for band in bands],
        width=12,
        **shared.captions(found, joined(_brides_in_words(brides), "Thin bands are pooled.")),
    )


def _sizes_figure(found: Families, bands: list[Band], brides: str) -> Block:
    shares = {band.name: (100 * band.by_size.n / band.wives).tolist() for band in bands}
    return sizes_chart(shares, Scale("Years married")).figure(
        id="family-sizes",
        title="How many children each wife had borne",
        people=[band.by_size.n for band in bands],
        width=12,
        **shared.captions(found, _brides_in_words(brides)),
    )


def children(library: Library, found: Families) -> tuple[list[Block], list[Control]]:
    """The blocks, and the controls that only they have."""
    selection, whole = found.whole.chosen.selection, found.whole
    if whole.figures["children_born"].is_missing:
        return [_lacking(library, found)], []
    ages = {age: bands for age in AGE_GROUPS if (bands := bands_of(whole, age))}
    brides = selection.married_at if selection.married_at in ages else ALL_BRIDES
    bands = ages.get(brides) or bands_of(whole, ALL_BRIDES)
    years = _USUAL_DURATION if selection.duration is None else selection.duration - 1
    band = next(band for band in bands if years <= band.longest)
    options = [Option(age, dashed(age), "" if age in ages else "too few wives") for age in AGE_GROUPS]
    controls = [
        Control("married_at", options=[Option("", "All ages"), *options], value=brides),
        Control(
            "duration", options=[Option(one.shortest + 1, one.name) for one in bands], value=band.shortest + 1
        ),
    ]
    if not found.groups or "children_born" not in found.findings:
        by_age = {age: [one.of(whole, age) for one in bands] for age in ages if brides == ALL_BRIDES}
        return [
            _answer(found, band, brides),
            _growth_figure(found, {EVERYONE: bands} | by_age, "age at marriage", _brides_in_words(brides)),
            _progression_figure(found, {EVERYONE: band}, brides),
            _durations_table(found, bands, brides),
            _sizes_figure(found, bands, brides),
        ], controls

    # Lines cannot hold the age at marriage equal, so they keep to one.
    brides = brides or commonest_brides(whole)
    groups = {EVERYONE: whole} | found.groups
    lines = {label: [one.of(group, brides) for one in bands] for label, group in groups.items()}
    return [
        shared.compared_answer(found, ["children_born"], ["childless", "children_dead"]),
        *(
            shared.ranked_figure(
                found, f"equal-{name.replace('_', '-')}", FAMILY_MEASURES[name].title, [name], HELD_EQUAL, 4
            )
            for name in OF_CHILDREN
        ),
        _growth_figure(found, lines, shared.heading(found).lower(), _brides_in_words(brides)),
        _progression_figure(
            found, {label: band.of(group, brides) for label, group in groups.items()}, brides
        ),
        shared.verdicts_table(found, OF_CHILDREN),
    ], controls
