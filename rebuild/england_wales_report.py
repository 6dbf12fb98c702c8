"""Print the tables of docs/simulated-census.md: `python -m rebuild.england_wales_report`."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from data.analysis.own_children import estimate
from data.importing.settings import ImportSettings
from data.library import Library
from data.selection import Selection
from data.selection.resolving import resolve
from data.simulation.chunks import FERTILITY_CENSUS
from data.simulation.dataset import import_simulation
from data.simulation.parameters import PLACE_TYPES, SOCIAL_CLASSES, read_parameters
from data.simulation.world import make_world
from rebuild.england_wales import NAME, YEARS
from validation.accuracy import interval_coverage, percent_errors, true_total
from validation.calibration import TARGETS, compare_with_targets

PERSONS = 4_000_000
SEED = 2
POPULATIONS = 200
MARITAL_VARIANTS = ("A", "B", "B.exact", "C", "D", "E", "E.std")


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    rule = ["---", *["---:"] * (len(header) - 1)]
    print(f"\n{title}\n", *(f"| {' | '.join(row)} |" for row in (header, rule, *rows)), sep="\n")


def print_calibration(library: Library) -> None:
    rows = [
        (
            f"{TARGETS[c.measure].title}: {c.group}",
            f"{c.published:g}",
            f"{c.simulated:.2f}",
            f"{TARGETS[c.measure].tolerance:g}",
            "met" if c.is_met else "**missed**",
        )
        for c in compare_with_targets(library, NAME, read_parameters())
    ]
    print_table("Calibration of the bundle", ("Figure", "Published", "Simulated", "Within", "Target"), rows)


def print_errors(title: str, library: Library, name: str, measure: str) -> None:
    everyone = Selection(dataset=name, year=FERTILITY_CENSUS)
    groups = {"Everyone": everyone}
    groups |= {f"Place: {place}": everyone.but(place_type=place) for place in PLACE_TYPES}
    groups |= {f"Class: {label}": everyone.but(social_class=label) for label in SOCIAL_CLASSES}
    rows = []
    for label, selection in groups.items():
        errors = percent_errors(library, selection, measure)
        cells = [f"{errors[variant]:+.1f}" if variant in errors else "" for variant in MARITAL_VARIANTS]
        rows.append((label, f"{true_total(resolve(library, selection), measure):.2f}", *cells))
    print_table(f"{title}: per cent error of {measure.upper()}", ("Group", "Truth", *MARITAL_VARIANTS), rows)


def print_overall_errors(library: Library, name: str) -> None:
    rows = []
    for place in ("", *PLACE_TYPES):
        selection = Selection(dataset=name, place_type=place)
        truth, errors = (
            true_total(resolve(library, selection), "tfr"),
            percent_errors(library, selection, "tfr"),
        )
        rows.append((place or "Everyone", f"{truth:.2f}", f"{errors['overall']:+.1f}"))
    print_table("Misreporting off: per cent error of overall TFR", ("Place", "Truth", "Error"), rows)


def print_bundle_by_year(library: Library) -> None:
    rows = []
    for year in YEARS:
        selection = Selection(dataset=NAME, year=year)
        marital, overall = (percent_errors(library, selection, measure) for measure in ("tmfr25", "tfr"))
        adjusted, unadjusted = (
            estimate(library, chosen)["D"].totals["tmfr25"].value
            for chosen in (selection, selection.but(mortality="none"))
        )
        errors = (marital["D"], marital["E"], overall["overall"], 100 * (unadjusted / adjusted - 1))
        rows.append((str(year), *(f"{error:+.1f}" for error in errors)))
    header = ("Census", "TMFR25, D", "TMFR25, E", "TFR", "D without mortality, against D")
    print_table("The bundle: per cent error by census", header, rows)


def main() -> None:
    with TemporaryDirectory() as scratch:
        library, world = Library(scratch), make_world(FERTILITY_CENSUS)
        print_calibration(library)
        print_bundle_by_year(library)
        import_simulation([(world, PERSONS)], SEED, ImportSettings(name="truthful"), library.folder)
        for measure in ("tmfr25", "tmfr20"):
            print_errors("Misreporting off", library, "truthful", measure)
        print_overall_errors(library, "truthful")
        coverage = interval_coverage(world, POPULATIONS, SEED, MARITAL_VARIANTS, Path(scratch))
        shares = [f"{share:.1%}" for share in coverage.values()]
        print_table(f"Coverage in {POPULATIONS} small populations", list(coverage), [shares])


if __name__ == "__main__":
    main()
