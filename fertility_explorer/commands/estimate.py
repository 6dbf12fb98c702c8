"""The `estimate` command, whose options are the settings of a Selection."""

import inspect
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

from data.analysis.comparison import leading
from data.analysis.marital.sentences import headline
from data.analysis.marital.tidy import tidy
from data.analysis.own_children import estimate as estimate_selection
from data.library import Library
from data.selection import SETTINGS, Selection
from data.selection.settings.declare import Setting
from data.selection.settings.estimate import ESTIMATE_SETTINGS, flag_of
from estimators.errors import InputError
from fertility_explorer.commands.options import FormatOption, LibraryOption, OutputFormat, print_frame, warn

Command = Callable[..., None]


def _option(declared: Setting) -> inspect.Parameter:
    # Values arrive as text, so that the command line and the URL refuse the same things in the same words.
    kinds: dict[type, Any] = {bool: bool, tuple: list[str] | None}
    choices = f" One of: {', '.join(filter(None, declared.choices))}." if declared.choices else ""
    option = typer.Option(flag_of(declared.name), help=declared.help + choices, show_default=False)
    return inspect.Parameter(
        declared.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=False if declared.kind is bool else None,
        annotation=Annotated[kinds.get(declared.kind, str | None), option],
    )


def with_settings(names: Sequence[str]) -> Callable[[Command], Command]:
    """Give a command an option for each of these settings, in place of its `**settings`."""

    def decorate(command: Command) -> Command:
        fixed = list(inspect.signature(command).parameters.values())[:-1]
        options = [_option(SETTINGS[name]) for name in names]
        command.__signature__ = inspect.Signature([*fixed, *options])  # type: ignore[attr-defined]
        return command

    return decorate


@with_settings(ESTIMATE_SETTINGS)
def estimate(
    name: Annotated[str, typer.Argument(help="The dataset, as `datasets` lists it.")],
    library: LibraryOption = None,
    output: FormatOption = OutputFormat.table,
    **settings: Any,
) -> None:
    """Estimate marital and overall fertility by the own-children method. Rates are per 1,000."""
    estimates = estimate_selection(Library(library), Selection(dataset=name, **settings))
    frame = tidy(estimates)
    variants = list(dict.fromkeys(frame["variant"]))
    if all(estimates.obstacle(variant) for variant in variants) and not estimates.chosen.selection.variant:
        raise InputError(
            f"Nothing can be estimated for {estimates.chosen.description}. {estimates.obstacle('C')}"
        )

    by_remark: dict[str, list[str]] = {}
    for variant in variants:
        for remark in filter(None, [estimates.obstacle(variant), *estimates.cautions(variant)]):
            by_remark.setdefault(remark, []).append(variant)
    for remark, concerned in by_remark.items():
        warn(remark if len(concerned) == len(variants) > 1 else f"Variant {', '.join(concerned)}: {remark}")

    if output is OutputFormat.table:
        lead = leading(estimates)
        print(f"{estimates.chosen.dataset.manifest.title}: {estimates.chosen.description}")
        print(f"{lead.result.variant.label}: {headline(lead)}")
        print(
            *(["Simulated data."] if estimates.chosen.dataset.is_simulated else []),
            estimates.mortality.description,
            end="\n\n",
        )
        for remark in by_remark:
            frame["note"] = frame["note"].str.replace(remark, "", regex=False).str.strip()
        frame = frame.drop(
            columns=["dataset", "year", "place_type", "social_class", "where"], errors="ignore"
        )
    print_frame(frame, output)
