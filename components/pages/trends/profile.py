"""What sets the groups apart: Table 1 of Reid and colleagues."""

from components.census_words import everyone, heading
from components.view import Column, Provenance, Rows, Table
from data.analysis.own_children import Estimates
from data.analysis.trends.profile import profile
from data.selection.resolving import Resolved

_COLUMNS = {
    "sex_ratio": Column("Men per 100 women, 20–49", ".0f"),
    "womens_age_at_marriage": Column("Women's mean age at marriage", ".1f"),
    "mens_age_at_marriage": Column("Men's mean age at marriage", ".1f"),
    "womens_unsmoothed_age": Column("Mean age at marriage, women", ".1f", is_shown=False),
    "mens_unsmoothed_age": Column("Mean age at marriage, men", ".1f", is_shown=False),
    "infant_mortality": Column("Infant deaths per 1,000", ".0f"),
    "people": Column("People", ",.0f"),
}


def profile_table(chosen: Resolved, name: str, groups: dict[str, Estimates]) -> Table:
    found = {label or everyone(name): vars(profile(one)) for label, one in groups.items()}
    parts = list(found.values())[1:] or list(found.values())
    # A column that no group can fill is left out, and its reason given once.
    shown = [key for key in _COLUMNS if any(row[key].is_known for row in parts)]
    notes = [
        f"{_COLUMNS[key].title}: not given. {parts[0][key].note}"
        for key in _COLUMNS
        if key not in shown and _COLUMNS[key].is_shown
    ]
    if "infant_mortality" in shown:
        is_shared = len(parts) > 1 and len({round(row["infant_mortality"].value, 6) for row in parts}) == 1
        notes.append(
            "Infant deaths come from the life table in use"
            + (", which is the same for every group: real differences cannot be seen." if is_shared else ".")
        )
    return Table(
        id="profile",
        title=f"What lies behind the gaps, in {chosen.year}"
        if len(found) > 1
        else f"A profile of {chosen.description}",
        subtitle="Where men are few, women marry later or never. Mean age at marriage is worked out from "
        "the shares still single (SMAM), which migration disturbs.",
        rows=Rows(
            [Column(heading(chosen, name)), *(_COLUMNS[key] for key in shown)],
            [[label, *(row[key] for key in shown)] for label, row in found.items()],
        ),
        notes=notes,
        sources=[Provenance.of(chosen.dataset)],
        width=12,
    )
