"""Setting a draft to count one of a dataset's censuses again."""

from dataclasses import asdict, replace
from pathlib import Path

from data.importing.amending.recipes import find_recipe, laid_over, own_files, settings_of
from data.importing.jobs.drafts import Draft
from data.importing.planning.parsing import sealed
from data.library.format import read_manifest
from data.library.store import locked, own_folder, work_folder
from estimators.errors import InputError


def aim_at(draft: Draft, name: str, key: str) -> None:
    """The draft takes up the recipe. Its next import replaces those counts, and nothing else."""
    library, given = draft.folder.parent, draft.import_settings()
    with locked(library):
        dataset = replace(read_manifest(own_folder(library, name)), name=name)
    recipe = find_recipe(dataset, key)
    with work_folder(library) as workdir:
        kept = settings_of(recipe, workdir)
        # The form shows a relationship that the user can read in place of the recipe's sealed one.
        for text in given.meanings.get("relationship", ()):
            kept.meanings.get("relationship", {}).pop(sealed(text), None)
        settings = laid_over(kept, given)
        settings = replace(settings, year=recipe.given_year or settings.year)
        draft.write("settings", asdict(settings))
        for role, path in own_files(kept).items():
            if role in draft.roles and not draft.files(role):
                with Path(path).open("rb") as file:
                    draft.receive(role, Path(path).name, file, Path(path).stat().st_size)
    recount = {"dataset": name, "recipe": recipe.key, "files": recipe.file_names, "year": settings.year}
    choices = {"add_to": name, "recount": recount, "mortality": "keep", "accepted": []}
    draft.write("choices", draft.read("choices") | choices)


def aim_again(draft: Draft) -> None:
    """On leaving a report, since the dataset may have changed while it was open."""
    recount = draft.recount
    try:
        aim_at(draft, recount["dataset"], recount["recipe"])
    except InputError:
        draft.write("choices", {"add_to": ""})
        raise InputError(
            f"'{recount['dataset']}' no longer holds that census. Press the button again to import it afresh."
        ) from None
