"""An invented census with some tiny groups, and a reader of published sites that shares no code with them."""

import base64
import csv
import json
import re
import zlib
from functools import cached_property

import numpy as np

HOSTILE = '</script><img src=x onerror="document.title=1">'
FORMULA = "=1+1 & Co"
# Each has fewer than ten wives.
TINY = {"area": "Tinyville", "social_class": "Lighthousemen", "religion": "Muggletonian"}


def is_number(text):
    return bool(re.fullmatch(r"-?\d+(\.\d+)?(e-?\d+)?", text))


def write_census(path, households=420, weight=1):
    """Two censuses. Only the town has merchants, but for three couples."""
    chance = np.random.default_rng(5)
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = csv.writer(file)
        heads = "year household person sex age marital_status mother spouse area place_type social_class"
        rows.writerow([*heads.split(), "religion", "weight"])
        for year, home in np.ndindex(2, households):
            area = TINY["area"] if home < 6 else (HOSTILE, FORMULA, "Ash")[home % 3]
            place = "Town" if area == "Ash" else "Country"
            is_merchant = home % 2 if place == "Town" else home in (30, 31, 33)
            social_class = (
                TINY["social_class"] if 10 <= home < 15 else ("Labourers", "Merchants")[is_merchant]
            )
            religion = TINY["religion"] if 20 <= home < 24 else "Church"
            age = int(chance.integers(21, 50))
            people = [("F", age, "married", 0, 2), ("M", age + 2, "married", 0, 1)]
            people += [
                ("F", child, "single", 1, 0) for child in range(5) if chance.random() < (50 - age) / 70
            ]
            people += [(sex, int(15 + chance.exponential(7)), "single", 0, 0) for sex in "FM"]
            for number, person in enumerate(people, 1):
                own_class = social_class * (person[0] == "M")
                rows.writerow(
                    [1901 + 10 * year, home, number, *person, area, place, own_class, religion, weight]
                )


class Published:
    def __init__(self, folder, foreseen=None):
        self.folder, self.foreseen, self.chunks = folder, foreseen, {}
        for path in folder.glob("*/data-*.js"):
            packed = json.loads(path.read_text().partition(", ")[2].removesuffix(");\n"))
            self.chunks |= {
                name: json.loads(zlib.decompress(base64.b64decode(text))) for name, text in packed.items()
            }
        self.views = {
            (route, *settings): content
            for route, views in self.chunks["index"]["views"].items()
            for settings, _, content in views
        }

    def whole(self, item):
        if isinstance(item, list):
            return [self.whole(one) for one in item]
        if not isinstance(item, dict):
            return item
        if "$part" in item:
            chunk, place = item["$part"].split(".")
            return self.whole(self.chunks[chunk][int(place)])
        return {key: self.whole(one) for key, one in item.items()}

    def tables(self, key):
        """A view's downloads, as lists of rows."""
        downloads = self.whole(self._content(key)["downloads"])
        texts = {
            name: "".join(parts).lstrip("\ufeff").partition("\n\n")[0] for name, parts in downloads.items()
        }
        return {name: list(csv.reader(text.splitlines())) for name, text in texts.items()}

    def _content(self, key):
        chunk, place = self.views[key]["$part"].split(".")
        return self.chunks[chunk][int(place)]

    @cached_property
    def text(self):
        """Everything in the site's data and its home page."""
        home = (self.folder / "index.html").read_text(encoding="utf-8")
        return json.dumps(self.chunks, ensure_ascii=False) + home
