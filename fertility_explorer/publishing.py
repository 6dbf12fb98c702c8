"""A dataset as a static website."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from data.analysis.withholding import SMALLEST_GROUP
from data.library import shared_library

if TYPE_CHECKING:
    from components.publishing.website import Size


def publish(
    name: str,
    out: Path | str,
    *,
    smallest_group: int = SMALLEST_GROUP,
    leave_out: Iterable[str] | str = (),
    approve: Callable[["Size"], bool] = lambda _: True,
    progress: Callable[[float], object] = lambda _: None,
    library: Path | str | None = None,
) -> "Size | None":
    """Write a dataset's pages to the folder `out`, as a website that needs no Python and no network.

    Groups of fewer than `smallest_group` wives are withheld, with counts of one or two people; 0 withholds
    nothing. `leave_out` names groups, such as "area", that a reader cannot then choose. `approve` is told the
    expected `views`, `megabytes` and `seconds`; unless it agrees, nothing is written and None is returned.
    `progress` is given the share done. Returns the size that the site came to.
    """
    from components.publishing.folder import check_folder
    from components.publishing.plan import SitePlan
    from components.publishing.website import measure, write_site

    check_folder(Path(out))
    groups = [leave_out] if isinstance(leave_out, str) else list(leave_out)
    plan = SitePlan(shared_library(library), name, smallest_group, groups)
    expected = measure(plan)
    return write_site(plan, Path(out), expected, progress) if approve(expected) else None
