"""The error of F, D and E.std in small simulated parishes, and how often chance passes for a finding.

F is on its marriage curve, unless a line says that it goes by years married.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.results import Result, main, say
from validation.parishes import REGIMES, Accuracy, simulated_parishes, world_with


def _in_words(found: Accuracy) -> str:
    return (
        f"bias {found.bias:+.1%}, error {found.error:.1%}, coverage {found.coverage:.0%}, "
        f"missing {found.missing:.0%}"
    )


def run(quick: bool) -> Iterator[Result]:
    count = 60 if quick else 400
    with tempfile.TemporaryDirectory() as folder:
        for wives in (15, 30, 60, 120, 360):
            say(f"Parishes of {wives} wives")
            dated = simulated_parishes(world_with(), wives, count, 1, Path(folder))
            for measure in ("tmfr25", "tmfr20"):
                figure = f"F: {_in_words(dated.accuracy('F', measure))}"
                yield Result(f"{measure.upper()}, {wives} wives, by years married", figure)
            parishes = dated.on_the_curve()
            found = parishes.accuracy("F", "tmfr25")
            others = [f"{name}: {_in_words(parishes.accuracy(name, 'tmfr25'))}" for name in ("D", "E.std")]
            is_met = not found.missing and abs(found.bias) <= 0.04 and found.error <= 0.185
            target = ("bias within 4%, error at most 18.5%", is_met) if wives == 60 and not quick else ()
            yield Result(f"TMFR25, {wives} wives", f"F: {_in_words(found)}", "; ".join(others), *target)
            yield Result(f"TMFR20, {wives} wives", f"F: {_in_words(parishes.accuracy('F', 'tmfr20'))}")
            if wives in (15, 60, 360):
                yield Result(f"False alarms, {wives} wives", _false_alarms(parishes.false_alarms("F")), "5%")
        for name, world in REGIMES.items():
            say(name)
            parishes = simulated_parishes(world_with(*world), 60, count, 1, Path(folder)).on_the_curve()
            alarms = _false_alarms(parishes.false_alarms("F"))
            figure = f"F: {_in_words(parishes.accuracy('F', 'tmfr25'))}; false alarms: {alarms}"
            yield Result(f"TMFR25, 60 wives, {name}", figure, f"truth {parishes.truth.total(25):.1f}")


def _false_alarms(shares: dict[str, float]) -> str:
    return ", ".join(f"{share:.1%} of {name}" for name, share in shares.items())


if __name__ == "__main__":
    main(run)
