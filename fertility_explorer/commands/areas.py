"""The `areas` and `attach-map` commands."""

from pathlib import Path
from typing import Annotated, Any

import typer

from estimators.core.wording import listed
from estimators.errors import InputError
from fertility_explorer import maps
from fertility_explorer.commands.estimate import with_settings
from fertility_explorer.commands.options import FormatOption, LibraryOption, OutputFormat, print_frame, warn

_MOST_LISTED = 40
Name = Annotated[str, typer.Argument(help="The dataset, as `datasets` lists it.")]


@with_settings(maps.AREA_SETTINGS)
def areas(
    name: Name,
    measure: Annotated[
        str,
        typer.Option(
            help="tmfr25 (the default), tmfr20, tfr, marriage_age, age_at_marriage, share_married, "
            "link_rate, illegitimacy_ratio, illegitimate_rate or child_mortality. From pyramids and births "
            "by area: xtfr, itfr, general_rate, xtfr_change, general_rate_change or children_per_100_births."
        ),
    ] = "",
    variant: Annotated[str, typer.Option(help="The variant of marital fertility; F by default.")] = "",
    library: LibraryOption = None,
    output: FormatOption = OutputFormat.table,
    **settings: Any,
) -> None:
    """Estimate every area at once, raw and smoothed, and say whether they differ by more than chance."""
    frame = maps.areas(name, measure=measure, variant=variant, library=library, **settings)
    for caution in frame.attrs["cautions"]:
        warn(caution)
    if output is OutputFormat.table:
        print(frame.attrs["finding"], f"Measure: {frame['measure'].iloc[0]}", sep="\n", end="\n\n")
        frame["note"] = frame["note"].str.removesuffix(" ".join(frame.attrs["cautions"])).str.strip()
        frame["wives"] = frame["wives"].map("{:,.0f}".format, na_action="ignore")
        frame = frame.drop(columns=["dataset", "year", "measure", "variant"])
        if frame["wives"].isna().all() and frame["smoothed"].notna().any():
            frame = frame.drop(columns="wives")
    else:
        warn(frame.attrs["finding"])
    print_frame(frame, output)


def attach_map(
    name: Name,
    file: Annotated[
        Path,
        typer.Argument(
            help="GeoJSON, TopoJSON, GeoPackage, a zipped shapefile, or a table of latitudes and longitudes."
        ),
    ],
    names: Annotated[
        str, typer.Option(metavar="PROPERTY", help="What names the areas; found by default.")
    ] = "",
    pair: Annotated[
        list[str] | None,
        typer.Option(metavar="AREA=NAME", help="An area's name on the map; AREA= leaves it off."),
    ] = None,
    crs: Annotated[
        str, typer.Option(metavar="EPSG:N", help="The projection, if the file does not say.")
    ] = "",
    year: Annotated[
        int | None, typer.Option(help="The one census that the map is for; all by default.")
    ] = None,
    credit: Annotated[str, typer.Option(help="Whose map it is, to print under it.")] = "",
    save_as: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="Store a copy under this name.")
    ] = None,
    library: LibraryOption = None,
) -> None:
    """Give a dataset a map, and list the names that did not match."""
    if faulty := [text for text in pair or () if "=" not in text]:
        raise InputError(f"--pair '{faulty[0][:60]}' is not understood. Write it as AREA=NAME.")
    pairs = {area.strip(): place.strip() for area, _, place in (text.partition("=") for text in pair or ())}
    attached = maps.attach_map(
        name, file, names=names, crs=crs, year=year, pairs=pairs, credit=credit, name=save_as, library=library
    )
    match = attached.match
    print(
        f"{match.summary} The map is in '{attached.dataset}'"
        + (f", a copy of '{name}'" if attached.dataset != name else "")
        + "."
    )
    if match.doubts:
        print("\nCheck these pairs:")
        for area, doubt in match.doubts.items():
            print(f"  {area} = {match.paired[area]}: {doubt}")
    if match.areas_left:
        print(f"\nAreas with no shape ({len(match.areas_left):,}):")
        for area, likeliest in match.areas_left.items():
            print(f"  {area}" + (f'    perhaps --pair "{area}={likeliest}"' if likeliest else ""))
    if match.places_left:
        print(
            f"\nShapes with no area ({len(match.places_left):,}): {listed(match.places_left, _MOST_LISTED)}"
        )
    if match.doubts or (match.areas_left and match.places_left):
        print('\nTo change a pair, run this again with --pair "AREA=NAME".')
    for note in match.notes:
        warn(note)
