"""Transcriptions from the Danish archives' database (Dansk Demografisk Database)."""

from dataclasses import replace

from data.importing.planning.layout import Header, Layout, Plan, Reading, Review, Tally
from data.importing.planning.layouts import aarhus, transcription
from data.importing.planning.relationships import UNRECOGNISED, interpret
from data.importing.planning.values import parse_label

_OWN_HEADINGS = ("kipnr", "kildenavn", "kildestednavn", "kildeerhverv", "stilling i husstanden", "ftår")
_FIRST_IN_COMPLETED_YEARS = 1870


def _detect(header: Header) -> bool:
    return len(header.find_each(*_OWN_HEADINGS)) >= 2


def _plan(header: Header) -> Plan:
    plan = transcription.LAYOUT.plan(header)
    fields = dict(plan.fields)
    position, work = (
        fields[name].columns if name in fields else () for name in ("relationship", "occupation")
    )
    if work:
        fields["relationship"] = Reading((*position, *work), _relationship)
        fields["social_class"] = Reading((*work, *position), aarhus.social_class)
    return replace(
        plan,
        fields=fields,
        vocabulary="danish",
        group_order={"social_class": aarhus.class_names()},
        notes=("Social classes are model-labelled from each man's own occupation.",) if work else (),
        review=_review,
    )


def _relationship(*texts: str) -> str | None:
    """Many lists have one column for the position in the household and the occupation."""
    given = list(filter(None, map(parse_label, texts)))
    telling = (text for text in given if interpret(text, "danish").role not in (UNRECOGNISED, "unstated"))
    return next(telling, given[0] if given else None)


def _review(plan: Plan, tally: Tally) -> Review:
    """The early censuses asked for the year of life, but some transcribers have turned it into the age."""
    rows = tally("year", "age")
    years = {year for year, _, _ in rows if year}
    infants, others = (sum(n for _, age, n in rows if age in ages) for ages in ((0,), range(1, 5)))
    if years and max(years) < _FIRST_IN_COMPLETED_YEARS and others >= 20 and infants < others / 4 * 0.35:
        said = "The census gives the year of life, in which a newborn is 1, so every age is lowered by one."
        return Review(age_shift=-1, warnings=(said,), notes=(said,))
    return Review()


LAYOUT = Layout("danish", "Transcription from the Danish archives", _OWN_HEADINGS, _detect, _plan)
