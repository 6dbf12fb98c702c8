"""Giving a table its social classes from its occupations, where nothing else gives them."""

from dataclasses import replace
from pathlib import Path

from data.importing.planning.layout import Header, Plan, Reading
from data.importing.planning.layouts.icem_occupations import is_farmer
from data.importing.planning.occupations import (
    FARMERS,
    INTERMEDIATE,
    MODEL_LABELLED,
    WITH_FARMERS,
    occupation_rules,
)
from data.importing.settings import ImportSettings


def with_classes(plan: Plan, header: Header, settings: ImportSettings) -> Plan:
    occupation, given = plan.fields.get("occupation"), plan.fields.get("social_class")
    if not occupation or "social_class" in plan.chosen:
        return plan
    if given:
        is_coded = given.parse and given.columns == occupation.columns
        return _with_farmers_apart(plan, given) if is_coded and settings.farmers_apart else plan
    texts = header.values(occupation.columns[0])
    if plan.vocabulary != "english" or (any(texts) and not any(text[:1].isalpha() for text in texts)):
        return plan
    own_rules = Path(settings.class_rules) if settings.class_rules else None
    rules = occupation_rules(own_rules, settings.farmers_apart)
    return replace(
        plan,
        fields=plan.fields | {"social_class": Reading(occupation.columns, rules.class_of)},
        group_order=plan.group_order | {"social_class": rules.classes},
        notes=(*plan.notes, MODEL_LABELLED),
        is_unoccupied=rules.is_unoccupied,
    )


def _with_farmers_apart(plan: Plan, reading: Reading) -> Plan:
    def parse(code: str) -> str | None:
        label = reading.parse(code) if reading.parse else None
        return label if label != WITH_FARMERS else FARMERS if is_farmer(code) else INTERMEDIATE

    order = [
        label
        for old in plan.group_order["social_class"]
        for label in ((INTERMEDIATE, FARMERS) if old == WITH_FARMERS else (old,))
    ]
    return replace(
        plan,
        fields=plan.fields | {"social_class": Reading(reading.columns, parse)},
        group_order=plan.group_order | {"social_class": order},
    )
