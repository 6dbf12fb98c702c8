"""The balance of the sexes: one reason why the ratio and the rate part company (Goose 2008)."""

from dataclasses import dataclass

from data.analysis.withholding import small_groups
from data.selection.resolving import Resolved, group_filter


@dataclass(frozen=True)
class Adults:
    """The men and women of childbearing age in one place."""

    men: float
    women: float
    married: float
    unmarried: float


def withheld_places(chosen: Resolved, column: str) -> set[str]:
    """The areas or place types that are too small for a published site."""
    where, values = group_filter(chosen.but(area=""), ("year", "area"))
    sql = f"SELECT {column}, sum(n), sum(n2) FROM wives WHERE {where} AND age BETWEEN 15 AND 49 GROUP BY 1"
    wives = {place: counts for place, *counts in chosen.dataset.query(sql, values).fetchall()}
    places = chosen.dataset.labels(column, chosen.year)
    return {place for place in places if small_groups(chosen.dataset, *wives.get(place, (0, 0)))}


def adults_by_place(chosen: Resolved, column: str, oldest: int) -> dict[str, Adults]:
    """In each area or place type, from 15 to `oldest`. The unmarried include the widowed and divorced."""
    where, values = group_filter(chosen.but(area=""), ("year", "area", "place_type"))
    rows = chosen.dataset.query(
        f"""SELECT {column}, sum(if(sex = 'M', n, 0)), sum(if(sex = 'F', n, 0)),
                   sum(if(sex = 'F' AND status IN ('married', 'spouse_absent'), n, 0)),
                   sum(if(sex = 'F' AND status IN ('single', 'widowed', 'divorced'), n, 0))
            FROM people WHERE {where} AND age BETWEEN 15 AND ? AND {column} IS NOT NULL
            GROUP BY 1 ORDER BY 1""",
        [*values, oldest],
    ).fetchall()
    withheld = withheld_places(chosen, column)
    return {place: Adults(*counts) for place, *counts in rows if place not in withheld}


def sex_ratio(places: list[Adults]) -> float | None:
    """Men per 100 women in these places together. None for an extract that lacks either."""
    men, women = sum(place.men for place in places), sum(place.women for place in places)
    return 100 * men / women if men and women else None


def marriage_chances(chosen: Resolved, oldest: int) -> dict[str, tuple[float, float]]:
    """Each area's men per 100 women and unmarried women per 100 married; or each place type's."""
    column = "area" if len(chosen.dataset.labels("area", chosen.year)) > 1 else "place_type"
    return {
        place: (ratio, 100 * adults.unmarried / adults.married)
        for place, adults in adults_by_place(chosen, column, oldest).items()
        if adults.married and (ratio := sex_ratio([adults]))
    }
