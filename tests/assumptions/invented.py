"""An invented census as rows, and the own-children method worked on those rows in plain loops."""

import random
from collections import Counter
from math import floor

import numpy as np

HALVES = [0.5, 1, 1, 1, 1, 0.5]
WIVES = {
    "present": ["married"],
    "married": ["married", "spouse_absent"],
    "ever_married": ["married", "spouse_absent", "widowed"],
}
# Lost is in the later census only.
PLACES = [(1901, "Port", "Town"), (1911, "Port", "Town"), (1911, "Lost", "Country")]
DEATH_RATES = {None: 0.10, "Town": 0.16, "Country": 0.07}


def child_survival(place_type, age):
    return 1 - DEATH_RATES[place_type] * (1 + age / 10)


def woman_survival(place_type, years_back):
    return 1 - DEATH_RATES[place_type] * years_back / 20


def invent():
    draw = random.Random(4).randint
    tables = {"people": [], "wives": [], "children": [], "survival": []}
    for year, area, place_type in PLACES:
        place = {"year": year, "area": area, "place_type": place_type}
        for age in range(15, 60):
            women, men = place | {"sex": "F", "age": age}, place | {"sex": "M", "age": age}
            kept, faulty, gap = draw(20, 40) + 2 * age, draw(1, 9), draw(2, 4)
            tables["people"] += [
                women | {"status": "single", "n": draw(70, 130) - age},
                women | {"status": "single", "servant": True, "n": draw(5, 30)},
                women | {"status": "married", "n": kept + faulty},
                women | {"status": "spouse_absent", "n": draw(1, 9)},
                women | {"status": "widowed", "n": draw(1, age)},
                men | {"status": "married", "n": draw(1, 40) + 2 * age},
                men | {"status": "single", "n": draw(70, 130) - age},
            ]
            for sample, n in (("kept", kept), ("children_inconsistent", faulty)):
                answers = {
                    "sample": sample,
                    "years_married": draw(0, age - 15),
                    "gap_sum": gap * n,
                    "gap_n": n,
                }
                tables["wives"].append(place | {"age": age, "n": n} | answers)
        for age in range(15):
            child = place | {"child_age": age}
            tables["children"].append(child | {"link": "no_mother", "n": draw(5, 40)})
            mothers = [("married", "kept", 50)] * (20 if age < 5 else 3) + [
                ("married", "children_inconsistent", 50)
            ]
            for status, sample, oldest in [
                *mothers,
                ("single", None, 25),
                ("spouse_absent", None, 50),
                ("widowed", None, 50),
            ]:
                mother = {
                    "mother_age": age + draw(15, oldest),
                    "mother_status": status,
                    "mother_sample": sample,
                }
                tables["children"].append(child | mother | {"link": "linked", "n": draw(5, 20)})
    for place_type in DEATH_RATES:
        table = {"year": 1911, "place_type": place_type}
        for age in range(15):
            alive = child_survival(place_type, age)
            tables["survival"].append(
                table | {"kind": "child", "age": age, "years_back": 0, "probability": alive}
            )
        for age in range(15, 55):
            for back in range(6):
                alive = woman_survival(place_type, back)
                tables["survival"].append(
                    table | {"kind": "woman", "age": age, "years_back": back, "probability": alive}
                )
    return tables


TABLES = invent()


def tally(table, by, measure="n", **wanted):
    """Sums by one or more columns. A list in `wanted` allows any of its values."""
    sums = Counter()
    for row in TABLES[table]:
        if all(row.get(k) in (v if isinstance(v, list) else [v]) for k, v in wanted.items()):
            sums[row[by] if isinstance(by, str) else tuple(row[k] for k in by)] += row[measure]
    return sums


def _births_per_child(where, settings, life_table, scale):
    counted = tally("children", "child_age", **where)
    factors = []
    for age in range(5):
        missed = settings.get("missed_children" if age else "missed_infants", 0) / 100
        factor = 1 / (1 - scale * (1 - child_survival(life_table, age))) / (1 - missed)
        if settings.get("smooth_child_ages"):
            weights = [max(1 - abs((other - age) / 7.5) ** 3, 0) ** 3 for other in range(15)]
            line = np.polyfit(range(15), [counted[other] for other in range(15)], 1, w=np.sqrt(weights))
            factor *= np.polyval(line, age) / counted[age]
        factors.append(factor)
    return factors


def _all_children(where, settings):
    children = tally("children", ("child_age", "mother_age"), link="linked", **where)
    unlinked = tally("children", "child_age", link="no_mother", **where)
    of_single = tally("children", ("child_age", "mother_age"), mother_status="single", **where)
    raised = Counter(children)
    for age in range(5):
        pattern = (
            of_single if settings.get("unlinked") else {k: n for k, n in children.items() if k[0] == age}
        )
        for (child_age, mother_age), n in pattern.items():
            raised[age, mother_age - child_age + age] += unlinked[age] * n / sum(pattern.values())
    return raised


def _share_married(where, sex, statuses, smooth=False):
    married, everyone = (
        tally("people", "age", sex=sex, status=statuses, **where),
        tally("people", "age", sex=sex, **where),
    )
    window = {-2: 1, -1: 2, 0: 3, 1: 2, 2: 1} if smooth else {0: 1}
    return {
        age: sum(w * married[age + k] for k, w in window.items())
        / sum(w * everyone[age + k] for k, w in window.items())
        for age in everyone
    }


def total_by_hand(variant, place_type=None, **settings):
    """TMFR25 in 1911, or for "overall" the TFR."""
    common = {"area": "Port"} if settings.get("common_areas") else {}
    where = {"year": 1911} | ({"place_type": place_type} if place_type else {}) | common
    life_table = None if settings.get("mortality") == "national" else place_type
    scale = 0 if settings.get("mortality") == "none" else 1 + settings.get("mortality_change", 0) / 100
    statuses = WIVES[settings.get("wives", "present")]

    women = tally("people", "age", sex="F", **where)
    wives = sample = tally("people", "age", sex="F", status=statuses, **where)
    mothers = {"mother_status": statuses}
    if statuses == ["married"] and settings.get("sample") != "all":
        sample, mothers = tally("wives", "age", sample="kept", **where), {"mother_sample": "kept"}
    children = tally("children", ("child_age", "mother_age"), **mothers, **where)
    if variant in ("overall", "A"):
        children = _all_children(where, settings)
    servants = (
        tally("people", "age", servant=True, **where) if settings.get("without_servants") else Counter()
    )
    men = _share_married(where, "M", ["married"], settings.get("smooth_men"))
    gaps, couples = (
        tally("wives", "year", m, age=list(range(15, 50)), **where)[1911] for m in ("gap_sum", "gap_n")
    )
    gap = floor(gaps / couples + 0.5)
    lender = {"year": settings.get("standard_year", 1911)}
    lender |= {"place_type": settings["standard_place_type"]} if "standard_place_type" in settings else {}
    standard = _share_married(lender, "F", statuses)
    per_child = _births_per_child(where, settings, life_table, scale)

    def years(x, n):
        lived = women[x + n] / (1 - scale * (1 - woman_survival(life_table, n)))
        return {
            "overall": lived,
            "A": lived * wives[x] / (women[x] - servants[x]),
            "C": sample[x + n],
            "D": women[x + n] * wives[x] / women[x] * sample[x + n] / wives[x + n],
            "E": sample[x + n] * men[x + gap] / men[x + gap + n],
            "E.std": sample[x + n] * standard[x] / standard[x + n],
        }[variant]

    width, total = 1 if settings.get("single_year_totals") else 5, 0
    for start in range(15 if variant == "overall" else 25, 50, width):
        ages = range(start, start + width)
        births = sum(
            (children[a, x + a] + children[a, x + a + 1]) / 2 * per_child[a] for x in ages for a in range(5)
        )
        total += width * births / sum(HALVES[n] * years(x, n) for x in ages for n in range(6))
    return total * (settings.get("legitimate_share", 100) / 100 if variant == "A" else 1)
