"""What the import is measured against, each in a process of its own.

python -m benchmarks.import_baselines duckdb FILE | pandas FILE | compare FILE DATASET_FOLDER
"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

PLACE = ["year", "area", "place_type"]
GROUP = [*PLACE, "social_class"]


def read_with_duckdb(path: Path) -> None:
    """Read every column once, and keep nothing."""
    import duckdb

    duckdb.execute("SELECT max(COLUMNS(*)) FROM read_csv(?)", [str(path)]).fetchall()


def count_with_pandas(path: Path) -> dict[str, "pd.DataFrame"]:
    """The four cross-tabs of a clean file from `simulate`, by merge and group-by. It checks nothing."""
    import numpy as np
    import pandas as pd

    people = pd.read_csv(path)
    key = ["year", "household"]
    spouses = people[[*key, "person", "age", "social_class"]].rename(columns={"person": "spouse"})
    people = people.merge(spouses, on=[*key, "spouse"], how="left", suffixes=("", "_of_spouse"))
    is_woman, has_spouse = people.sex == "F", people.age_of_spouse.notna()
    is_wife = is_woman & has_spouse
    people["status"] = people.marital_status.mask(
        (people.marital_status == "married") & ~has_spouse, "spouse_absent"
    )
    people["social_class"] = people.social_class.mask(is_woman, people.social_class_of_spouse)
    people["servant"] = (people.servant == 1) & is_woman & (people.marital_status != "married")
    people["marriage_age"] = people.age - people.years_married
    people["gap"] = people.age_of_spouse - people.age
    faults = {
        "duration_missing": people.years_married.isna(),
        "age_at_marriage_implausible": people.marriage_age < 14,
        "children_inconsistent": people.children_living > people.children_born,
    }
    wives = people[is_wife].assign(
        sample=np.select([f[is_wife] for f in faults.values()], list(faults), "kept")
    )
    people["sample"] = wives["sample"]

    mothers = people.loc[
        is_woman, [*key, "person", "area", "place_type", "social_class", "age", "status", "sample"]
    ]
    mothers = mothers.rename(columns={"person": "mother"} | {c: f"mother_{c}" for c in mothers.columns[3:]})
    children = people.loc[people.age <= 14, [*PLACE, "household", "mother", "age"]]
    children = children.merge(mothers, on=[*key, "mother"], how="left").rename(columns={"age": "child_age"})
    is_linked = (children.mother_age - children.child_age).between(15, 50)
    children["link"] = np.select(
        [is_linked, children.mother_age.isna()], ["linked", "no_mother"], "age_implausible"
    )
    for column in ("area", "place_type"):
        children[column] = children[column].mask(is_linked, children[f"mother_{column}"])
    of_mother = ["mother_social_class", "mother_age", "mother_status", "mother_sample"]
    children[of_mother] = children[of_mother].where(is_linked, axis=0)
    children = children.rename(columns={"mother_social_class": "social_class"})

    def count(frame: pd.DataFrame, keys: list[str], **sums: tuple[str, str]) -> pd.DataFrame:
        return frame.groupby([*GROUP, *keys], dropna=False).agg(n=("household", "size"), **sums).reset_index()

    families = wives[(wives["sample"] == "kept") & wives.children_born.notna()]
    return {
        "people": count(people, ["sex", "age", "status", "servant"]),
        "wives": count(wives, ["age", "years_married", "sample"], gap_sum=("gap", "sum")),
        "children": count(children, ["child_age", "link", *of_mother[1:]]),
        "families": count(families, ["marriage_age", "years_married", "children_born"]),
    }


def differences(counts: dict[str, "pd.DataFrame"], dataset_folder: Path) -> list[str]:
    """The cross-tabs in which a dataset differs from `counts`."""
    import duckdb

    differing = []
    for name, frame in counts.items():
        expected = duckdb.from_df(frame)
        found = duckdb.read_parquet(str(dataset_folder / f"{name}.parquet")).select(*frame.columns)
        if len(found) != len(frame) or len(found.except_(expected)):
            differing.append(name)
    return differing


if __name__ == "__main__":
    task, census = sys.argv[1], Path(sys.argv[2])
    if task == "duckdb":
        read_with_duckdb(census)
    elif task == "pandas":
        count_with_pandas(census)
    elif differing := differences(count_with_pandas(census), Path(sys.argv[3])):
        sys.exit(f"pandas and the import give different counts in: {', '.join(differing)}")
