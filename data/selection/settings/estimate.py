"""The settings that bear on an own-children estimate, and their command-line flags."""

from dataclasses import fields

from data.selection.settings.assumptions import AssumptionSettings

ESTIMATE_SETTINGS = (
    *("year", "place_type", "social_class", "area", "where", "common_areas", "variant", "single_ages"),
    *(declared.name for declared in fields(AssumptionSettings)),
)

COMPARE_SETTINGS = (*(name for name in ESTIMATE_SETTINGS if name != "single_ages"), "among")


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")
