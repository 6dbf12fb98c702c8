"""How often each sentence states a finding where nothing differs, and where something does."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.results import Result, main, say
from validation.areas import add_world, findings
from validation.verdicts import Worlds, share_of_findings

MOST_FALSE_ALARMS = 0.08


def _result(name: str, alarms: float, seen: float, quick: bool) -> Result:
    figure = f"{alarms:.1%} where nothing differs; {seen:.0%} where something does"
    return Result(name, figure, target="at most 8%", is_met=None if quick else alarms <= MOST_FALSE_ALARMS)


def _of_areas(folder: Path, quick: bool) -> Iterator[Result]:
    """Of all the measures, or pairs of them, the one with the most false alarms is given."""
    pool, trials = (400, 20) if quick else (3000, 300)
    found = {}
    for world in ("alike", "parishes", "town", "linked", "unlinked"):
        say(f"Areas: {world}")
        add_world(folder, world, pool)
        found[world] = findings(folder, world, 100, trials, has_town=world == "town")
    alike, pair = (found["alike"], found["parishes"]), ("tmfr25", "age_at_marriage")
    alarms = max(share for one in alike for share in one.any_differ.values())
    yield _result("Areas differ", alarms, found["unlinked"].rest_differ["tmfr25"], quick)
    town = found["town"]
    yield _result(
        "Only one area stands out", town.rest_differ["tmfr25"], town.first_stands_out["tmfr25"], quick
    )
    alarms = max(found["unlinked"].linked[pair], *(share for one in alike for share in one.linked.values()))
    yield _result("Two measures are linked", alarms, found["linked"].linked[pair], quick)


def run(quick: bool) -> Iterator[Result]:
    parishes, draws = (100, 50) if quick else (600, 600)
    with tempfile.TemporaryDirectory() as folder:
        for name, trial in Worlds.simulate(parishes, Path(folder), seed=2).trials().items():
            say(name)
            alarms, seen = share_of_findings(trial, False, draws), share_of_findings(trial, True, draws // 4)
            yield _result(name, alarms, seen, quick)
    with tempfile.TemporaryDirectory() as folder:
        yield from _of_areas(Path(folder) / "library", quick)


if __name__ == "__main__":
    main(run)
