"""Tiny transcriptions whose counts are known, and a map for them."""

import json
import random

import fertility_explorer as fe
from data.library import Library

MARRIED = {"marital_status": {"Joined": "married"}}


def sheet(path, couples=6, area="Alby", trade="Zzyx", seed=None):
    """Couples with three children. "Joined" means married, and every second husband's trade fits no rule."""
    draw = random.Random(seed or path.name).randrange
    lines = ["Parish,Schedule,Surname,Relation to head,Condition,Sex,Age,Occupation"]
    for number in range(1, couples + 1):
        start, age = f"{area},{number},Hill{number}", draw(30, 42)
        lines += [f"{start},Head,Joined,M,{age + draw(9)},{trade if number % 2 else 'Ag Lab'}"]
        lines += [f"{start},Wife,Joined,F,{age},"]
        lines += [f"{start},Son,S,M,{draw(low, low + 3)}," for low in (7, 4, 0)]
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(lines))
    return path


def map_of(path, *places):
    def feature(at, name):
        ring = [[at, 52], [at + 1, 52], [at + 1, 53], [at, 53], [at, 52]]
        return {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }

    features = [feature(at, name) for at, name in enumerate(places)]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def start(library, path, name="x", **settings):
    return fe.import_census(path, name, library=library, **{"q5": 0.2, "meanings": MARRIED} | settings)


def wives(library, name="x"):
    """By year: all, and those with a class."""
    sql = "SELECT year, sum(n), coalesce(sum(n) FILTER (social_class NOT NULL), 0) FROM wives GROUP BY 1"
    return {year: counts for year, *counts in Library(library).open(name).query(sql).fetchall()}
