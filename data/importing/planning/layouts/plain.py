"""The project's own format: one column for each field, under the field's name."""

from data.importing.planning.headings import find_clues
from data.importing.planning.layout import FIELDS, Header, Layout, Plan, readings

_CORE = ("household", "person", "sex", "age", "marital_status")


def _detect(header: Header) -> bool:
    return header.has(*_CORE) and bool(header.find("mother", "relationship"))


def _plan(header: Header) -> Plan:
    return Plan(readings(header, {name: (name,) for name in FIELDS}), clues=find_clues(header))


LAYOUT = Layout("plain", "Plain format", (*_CORE, "mother", "spouse", "relationship"), _detect, _plan)
