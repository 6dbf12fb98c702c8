"""The error of the Families page's measures against known truth, and how often its sentences are wrong."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.results import Result, main, say
from data.simulation.chunks import Chunk
from data.simulation.world import COUPLES
from estimators.core.verdict import contrast
from estimators.families.marriage import compare_shares, mean_ages_at_marriage, never_married
from estimators.families.spacing import Spacing, habit_of
from estimators.own_children.counts import Weighted
from estimators.own_children.nuptiality import marriage_pattern
from validation import families as known

_SKELLEFTEA = Path(__file__).parents[2] / "shared" / "outside" / "skelleftea" / "intervals.csv"


def _in_words(found: Spacing) -> str:
    return f"{found.going_on.value:.1f}%, {found.gap.value:.2f}"


def _spacing(name: str, census: known.KnownCensus) -> Result:
    found, counted, parishes = census.spacing(), census.spacing(is_corrected=False), census.parishes(80)
    errors = found.going_on.value - census.going_on, found.gap.value - census.gap
    covered = (
        known.coverage([one.going_on for one in parishes], census.going_on),
        known.coverage([one.gap for one in parishes], census.gap),
    )
    return Result(
        f"Going on and gap, {name}",
        f"{_in_words(found)}; at 80 wives, coverage {covered[0]:.0%}, {covered[1]:.0%}",
        f"truth {census.going_on:.1f}%, {census.gap:.2f}; as counted {_in_words(counted)}",
        "within 3 points and 0.1 years",
        abs(errors[0]) <= 3 and abs(errors[1]) <= 0.1,
    )


def _readings(habit: str, census: known.KnownCensus) -> Iterator[Result]:
    for wives in (30, 80, 400, 4000):
        parishes = [one for seed in range(3) for one in census.parishes(wives, seed)]
        shares = Counter(habit_of(one).value for one in parishes).most_common()
        said = ", ".join(f"{reading} {count / len(parishes):.0%}" for reading, count in shares)
        yield Result(f"Reading, {habit}, {wives} wives", said)


def _marriage(chunk: Chunk) -> Iterator[Result]:
    for women in (60, 150, 1500):
        cells = np.concatenate(
            [known.women_of_parishes(chunk, women, seed) for seed in range(1 + women // 150)]
        )
        whole = cells.sum(axis=0, keepdims=True)
        truth = mean_ages_at_marriage(Weighted(whole, whole), "women")[0].value
        ages = mean_ages_at_marriage(Weighted(cells, cells), "women")
        plain = np.array([marriage_pattern(one).mean_age_at_marriage for one in cells])
        errors = [
            np.sqrt(np.nanmean((found - truth) ** 2))
            for found in (np.array([one.value for one in ages]), plain)
        ]
        figure = f"error {errors[0]:.1f} years, coverage {known.coverage(ages, truth):.0%}"
        yield Result(f"Age at marriage, {women} women", figure, f"plain SMAM: {errors[1]:.1f}")
        never = [never_married(Weighted(one, one), "women") for one in cells]
        for name, each, compare in (
            ("age at marriage", ages, contrast),
            ("never married", never, compare_shares),
        ):
            alarms = (f"{known.share_said_to_differ([each] * k, 300, compare):.0%} of {k}" for k in (2, 8))
            yield Result(f"False alarms, {name}, {women} women", ", ".join(alarms))


def _comparisons(chunks: dict[str, Chunk]) -> Iterator[Result]:
    for wives in (80, 400):
        parishes = {habit: known.known_census(chunk).parishes(wives) for habit, chunk in chunks.items()}
        for name, other in (("going_on", "stop"), ("gap", "space")):
            same, unlike = ([getattr(one, name) for one in parishes[habit]] for habit in ("natural", other))
            alarms = (f"{known.share_said_to_differ([same] * groups):.0%} of {groups}" for groups in (2, 8))
            power = f"power against couples who {other} {known.share_said_to_differ([same, unlike]):.0%}"
            yield Result(f"False alarms, {name}, {wives} wives", ", ".join(alarms), power)
    for name in ("children_born", "childless", "children_dead"):
        answers = known.answers_of(chunks["natural"], name)
        for wives in (40, 400, 4000):
            shares = (
                known.share_unequal([answers] * groups, wives, name != "children_born") for groups in (2, 6)
            )
            yield Result(f"False alarms, {name}, {wives} wives", "{:.0%} of 2, {:.0%} of 6".format(*shares))


def run(quick: bool) -> Iterator[Result]:
    chunks = {}
    for habit in COUPLES:
        say(f"Couples: {habit}")
        for q5 in (0.2,) if quick else (0.08, 0.35, 0.2):
            chunks[habit] = known.simulated(habit, q5, 50_000 if quick else 200_000)
            yield _spacing(f"{habit}, q5 {q5}", census := known.known_census(chunks[habit]))
        yield from _readings(habit, census)
    for year in (1855, 1865, 1875) if _SKELLEFTEA.exists() else ():
        for q5 in (0.2, 0.35):
            yield _spacing(f"Skellefteå {year}, q5 {q5}", known.skelleftea(_SKELLEFTEA, year, q5))
    yield from _marriage(chunks["natural"])
    if not quick:
        yield from _comparisons(chunks)


if __name__ == "__main__":
    main(run)
