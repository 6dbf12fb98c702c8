"""Those of its imports' warnings that are still true of a dataset."""

import re

from data.library.format import Manifest
from data.mortality.stored import is_about_mortality
from estimators.core.wording import listed
from estimators.errors import InputWarning

# These told of one command, or of what the dataset now says for itself.
_PASSING = re.compile(
    "^Nothing was changed by|^The figure for child mortality.* not used|^The census cannot give its own|"
    "leave out children who have died|are not adjusted for mortality"
)
# An earlier release put a command's flags into the sentence.
_FLAG_IN_BRACKETS = re.compile(r" \([^()]*--[a-z][^()]*\)")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")


def standing_warnings(dataset: Manifest) -> list[InputWarning]:
    found = []
    for recipe in dataset.all_recipes:
        files = listed(recipe.file_names, 2)
        removed = [year for year, now in recipe.moved.items() if now is None]
        for text in recipe.report.get("warnings", ()):
            said = recipe.report.get("notices", {}).get(text, {"message": text})
            if is_about_mortality(text) or _PASSING.search(text):
                continue
            message = _without_flags(said["message"])
            if removed and not message.startswith(tuple(recipe.file_names)):
                message = f"Before the census of {listed(removed)} was removed: {message}"
            elif (
                len(dataset.recipes) > 1 and files and not any(name in message for name in recipe.file_names)
            ):
                message = f"{files}: {message}"
            found.append(InputWarning(message, is_grave=said.get("is_grave", False)))
    on_mortality = filter(is_about_mortality, dataset.import_report.get("warnings", ()))
    found += [InputWarning(_without_flags(text)) for text in on_mortality if not _PASSING.search(text)]
    years = dataset.import_report.get("years", ())
    if bare := [year for year in years if year not in dataset.mortality]:
        message = f"The rates of {listed(bare)} are too low, since they leave out children who have died."
        found.append(InputWarning(message, is_grave=True))
    return sorted(dict.fromkeys(found), key=lambda notice: not notice.is_grave)


def _without_flags(message: str) -> str:
    first, *others = _SENTENCE_END.split(_FLAG_IN_BRACKETS.sub("", message))
    return " ".join([first, *(text for text in others if not re.search("--[a-z]|`fertility-explorer", text))])
