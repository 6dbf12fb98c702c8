"""The one way in for the command line, the Python API and the Data page.

Files are first counted alone. The counts then become a dataset, join one, or replace some of its own.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Literal

from data.geography.published import Published, import_figures, is_figures
from data.importing.amending import adding, recipes, slips
from data.importing.amending.censuses import move_years
from data.importing.amending.editing import TEXTS, Edit, apply_edit
from data.importing.reading.work import GIVE_YEAR, PLACEHOLDER_YEAR
from data.importing.report import ImportReport
from data.importing.run import Progress, import_census
from data.importing.settings import ImportSettings
from data.library.amending import Amendment, amend_dataset, sound_manifest
from data.library.format import Manifest, Recipe, read_manifest, write_manifest
from data.library.store import check_name, locked, new_dataset, own_folder, work_folder
from data.mortality.sources import MortalitySources
from data.mortality.stored import is_about_mortality
from estimators.core.wording import listed
from estimators.errors import InputError, InputWarning

_SHARE_FOR_COUNTING = 0.95


@dataclass(frozen=True)
class Destination:
    name: str
    action: Literal["new", "replace", "add", "recount"] = "new"
    # The one to count again, by these settings alone. Without it, it is found, and the settings add to it.
    recipe: str = ""
    is_same_file: bool = False  # The files are known to be the ones that it counted.

    @classmethod
    def named(cls, name: str, replace: bool, add_to: str, recount: str) -> "Destination":
        other = add_to or recount
        if (add_to and recount) or (other and (replace or name not in ("", other))):
            raise InputError(
                "Either name a new dataset, add to one (--add-to) or count one again (--recount)."
            )
        return cls(
            other or name, "add" if add_to else "recount" if recount else "replace" if replace else "new"
        )

    @property
    def is_stored(self) -> bool:
        return self.action in ("add", "recount")


def import_files(
    paths: Sequence[Path],
    settings: ImportSettings,
    library: Path,
    to: Destination,
    progress: Progress | None = None,
    ask: Callable[[InputWarning], None] | None = None,
    **options: Any,
) -> ImportReport | Published:
    """`options` are those of `import_census`. Two callbacks may raise, to leave the library as it was.

    `ask` is given each likely slip; without it they become warnings. `progress` is told 1 just before the
    library changes.
    """
    tell = progress or (lambda share, step: None)
    if settings.layout == "published" or (
        settings.layout == "auto" and paths and all(map(is_figures, paths))
    ):
        if to.is_stored:
            raise InputError(f"{paths[0].name} holds published figures, which cannot be added to a dataset.")
        about = {key: getattr(settings, key) for key in (*TEXTS, "sources")}
        tell(1, "Saving")
        return import_figures(
            paths, to.name, library, settings.year, settings.title, to.action == "replace", about
        )

    def counting(share: float, step: str) -> None:
        tell(_SHARE_FOR_COUNTING * share, step if share < 1 else "Checking")

    settings.mortality.check()
    with work_folder(library) as workdir:
        used, followed = settings_for(paths, settings, library, to, workdir)
        report = import_census(
            paths, used, workdir / "counted", counting, replace=True, counts_only=to.is_stored, **options
        )
        new = _with_recipe(
            workdir / "counted" / to.name, used, followed if to.action == "recount" else None, settings.year
        )
        if followed and to.action == "recount" and not to.is_same_file:
            _check_nothing_is_left_out(followed, new.manifest.recipes[0], can_ask=bool(ask))
        doubts = _slips(library, to, new, used, followed)
        if ask and to.action == "add":
            with locked(library):
                doubts += slips.slips_of_overlap(own_folder(library, to.name), new.folder)
        while ask and doubts:
            ask(doubts.pop(0))
        tell(1, "Saving")
        if followed:
            report = _amend(
                library, to, new, followed, settings, report, options.get("memory_limit"), bool(ask)
            )
        else:
            with new_dataset(library, to.name, to.action == "replace") as folder:
                for path in new.folder.iterdir():
                    path.rename(folder / path.name)
    said = [InputWarning(doubt.message, is_grave=doubt.is_grave) for doubt in doubts]
    if to.action == "add" and (carried := recipes.carried_over(settings, used)):
        said.append(InputWarning(carried))
    return replace(
        report,
        warnings=[*map(str, said), *report.warnings],
        notices=report.notices | {str(notice): asdict(notice) for notice in said if notice.is_grave},
        recipe=new.manifest.recipes[0].key,
    )


def settings_for(
    paths: Sequence[Path], given: ImportSettings, library: Path, to: Destination, workdir: Path
) -> tuple[ImportSettings, Recipe | None]:
    """How the files will be counted, and the stored recipe that this follows."""
    if not to.is_stored:
        check_name(library, to.name, to.action == "replace")
        return replace(given, name=to.name), None
    with locked(library):
        dataset = replace(sound_manifest(own_folder(library, to.name)), name=to.name)
    if to.action == "add":
        used, recipe = recipes.following(dataset, given, paths, workdir)
        used = replace(used, country=given.country or dataset.import_settings.get("country", ""))
    else:
        recipe = recipes.find_recipe(dataset, to.recipe, paths, given.year)
        kept = recipes.settings_of(recipe, workdir)
        if to.recipe:
            # Occupations may have been assigned from another window meanwhile.
            classes = (
                {"social_class": kept.meanings["social_class"]} if "social_class" in kept.meanings else {}
            )
            kept = ImportSettings(year=kept.year, meanings=classes)
        used = replace(
            recipes.laid_over(kept, given),
            year=given.year or recipe.given_year or kept.year,
            country=given.country or recipe.settings.get("country", ""),
            census_dates=(*recipe.settings.get("census_dates", ()), *given.census_dates),
            kind="simulated" if dataset.kind == "simulated" else given.kind,
        )
    # Mortality and the description are set on the whole.
    unset = {
        key: getattr(ImportSettings(), key) for key in (*TEXTS, *vars(MortalitySources())) if key != "country"
    }
    return replace(used, name=to.name, **unset), recipe


def _with_recipe(folder: Path, used: ImportSettings, recounted: Recipe | None, year: int | None) -> Amendment:
    counted = read_manifest(folder)
    recipe = recipes.recipe_of(used, counted)
    new = Amendment(folder, replace(counted, recipes=(recipe,)))
    if recounted:
        # A census that has since been moved or removed stays so, unless its year is given afresh.
        moved = {read: now for read, now in recounted.moved.items() if int(read) != year}
        moves = {
            int(read): now for read, now in moved.items() if int(read) in recipe.years and int(read) != now
        }
        if all(moves.get(read, read) is None for read in recipe.years):
            raise InputError(f"The census of {listed(recipe.years)} has been removed. Add it again instead.")
        if moves:
            move_years(new, moves)
        recipe = replace(new.manifest.recipes[0], key=recounted.key, moved=moved)
        new.manifest = replace(new.manifest, recipes=(recipe,))
    write_manifest(folder, new.manifest)
    return new


def _slips(
    library: Path, to: Destination, new: Amendment, used: ImportSettings, followed: Recipe | None
) -> list[InputWarning]:
    recipe = new.manifest.recipes[0]
    if not followed:
        return [*slips.slips_of_year(recipe, False), *slips.slips_of_households(None, new.folder)]
    with locked(library):
        folder = own_folder(library, to.name)
        dataset = read_manifest(folder)
        _check_year(dataset, recipe)
        if to.action == "add":
            found = [*slips.slips_of_year(recipe, True), *slips.slips_of_households(folder, new.folder)]
            found += slips.slips_of_areas(folder, new.folder)
        else:
            found = [] if recipe.years == followed.years else [*slips.slips_of_year(recipe, False)]
            if not to.is_same_file:
                found += slips.slips_of_recount(folder, dataset, followed, new.folder)
    if lacking := recipes.lacking_files(followed, used):
        found.append(
            InputWarning(f"The dataset was made with {listed(lacking)}, and these files are read without.")
        )
    return found


def _check_nothing_is_left_out(old: Recipe, new: Recipe, can_ask: bool) -> None:
    if set(new.years) < set(old.years):
        lost = listed(sorted(set(old.years) - set(new.years)))
    elif set(new.file_names) < set(old.file_names) and not can_ask:
        lost = listed(sorted(set(old.file_names) - set(new.file_names)))
    else:
        return
    raise InputError(
        f"The counts of {lost} were stored together with these, and would be lost. Nothing was changed. "
        f"Give all the files at once: {listed(old.file_names)}."
    )


def _check_year(dataset: Manifest, recipe: Recipe) -> None:
    if slips.has_no_year(recipe) and str(PLACEHOLDER_YEAR) not in dataset.import_report.get("years", ()):
        raise InputError(
            f"The files give no census year, so nothing was added to '{dataset.name}'.", GIVE_YEAR
        )


def _amend(
    library: Path,
    to: Destination,
    new: Amendment,
    followed: Recipe,
    given: ImportSettings,
    report: ImportReport,
    memory_limit: str | None,
    was_asked: bool,
) -> ImportReport:
    with amend_dataset(library, to.name) as amendment:
        if to.action == "recount" and recipes.find_recipe(amendment.manifest, followed.key) != followed:
            raise InputError(f"That census of '{to.name}' was changed meanwhile, so this was not. Try again.")
        if to.action == "add":
            warnings = adding.add_counts(amendment, new, given, memory_limit, may_overlap=was_asked)
        else:
            warnings = adding.replace_counts(amendment, new, given, memory_limit)
        texts: dict[str, Any] = {key: getattr(given, key) or None for key in TEXTS}
        apply_edit(amendment, Edit(census_dates=given.census_dates, **texts))
    counted, details = new.manifest.recipes[0].report, amendment.manifest.mortality_details
    years = {
        year: counts | ({"q5": q5} if (q5 := details.get(year, {}).get("q5")) else {})
        for year, counts in counted["years"].items()
    }
    # A meaning that was carried over need not occur in these files.
    quoted = tuple(f"'{text}'" for texts in given.meanings.values() for text in texts)
    own = [
        text
        for text in counted["warnings"]
        if not is_about_mortality(text)
        and (not text.startswith("Nothing was changed by the meaning") or any(map(text.__contains__, quoted)))
    ]
    return replace(report, years=years, warnings=[*own, *warnings], notices=counted["notices"])
