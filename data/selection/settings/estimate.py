"""The settings that bear on an own-children estimate, and their command-line flags."""

from dataclasses import fields

from data.selection.settings.assumptions import AssumptionSettings

ESTIMATE_SETTINGS = (
    *("year", "place_type", "social_class", "area", "where", "common_areas", "variant", "single_ages"),
    *(declared.name for declared in fields(AssumptionSettings)),
)

COMPARE_SETTINGS = (*(name for name in ESTIMATE_SETTINGS if name != "single_ages"), "among", "hold")

# `regress` takes several years, and the rest bear only on other variants than F.
REGRESS_SETTINGS = (
    *(
        "place_type",
        "social_class",
        "area",
        "where",
        "common_areas",
        "measure",
        "mortality",
        "mortality_change",
    ),
    *("smooth_child_ages", "missed_infants", "missed_children", "wives", "ignore_years_married"),
)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")
