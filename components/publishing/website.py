"""Measuring a site, and writing it."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from datetime import date
from importlib.resources import files
from pathlib import Path

from markupsafe import Markup

from components.publishing.folder import FILES, HOME, SIGNATURE, site_folder
from components.publishing.parts import SiteParts, named_by_content
from components.publishing.plan import SitePlan
from components.publishing.recording import Recorder
from components.publishing.workers import processes_for, recordings
from components.sharing.report import SCRIPTS
from components.shell.markup import render
from data.analysis.withholding import SMALLEST_CELL
from data.selection import SETTINGS

LARGE_MEGABYTES, LONG_MINUTES = 40, 5
# Views that lie beside their like pack into this share of what a scattered sample suggests, as measured.
_AMONG_THEIR_LIKE = 0.6
_ASSETS = Path(__file__).parents[2] / "assets"
_OWN = Path(__file__).with_name("site")


@dataclass(frozen=True)
class Size:
    views: int
    megabytes: float
    seconds: float

    @property
    def is_large(self) -> bool:
        return self.megabytes > LARGE_MEGABYTES or self.seconds > 60 * LONG_MINUTES

    def __str__(self) -> str:
        wait = f"{self.seconds / 60:.0f} minutes" if self.seconds >= 90 else f"{self.seconds:.0f} seconds"
        return f"{self.views:,} views, {self.megabytes:,.0f} MB and {wait}"


def _program() -> dict[str, bytes]:
    """The dashboard's own styles and scripts, with the site's in place of those that need a server."""
    react = [files("dash") / "deps" / f"{name}@18.3.1.min.js" for name in ("react", "react-dom")]
    shared = [
        _ASSETS / name for name in (*SCRIPTS, "controls.js", "html_component.js", "frame.js", "lessons.js")
    ]
    scripts = [*react, *shared, *(_OWN / name for name in ("parts.js", "finding.js", "page.js"))]
    styles = [*sorted(_ASSETS.rglob("*.css")), _OWN / "site.css"]
    return {
        "plotly.js": (files("plotly") / "package_data" / "plotly.min.js").read_bytes(),
        "site.js": b";\n".join(path.read_bytes() for path in scripts),
        "site.css": b"\n".join(path.read_bytes() for path in styles),
    }


def measure(plan: SitePlan) -> Size:
    """An estimate, from a sample of the views."""
    written: list[int] = []
    parts = SiteParts(lambda _, content: written.append(len(content)))
    recorder = Recorder(plan.dataset.name)
    views = seconds = unpacked = 0.0
    started = time.perf_counter()
    for drawn, weight in plan.sample():
        before = parts.unpacked_bytes
        for part in recorder.record(drawn).parts:
            parts.add(part)
        views += weight
        unpacked += weight * (parts.unpacked_bytes - before)
        seconds += weight * (time.perf_counter() - started)
        started = time.perf_counter()
    parts.finish({})
    size = _AMONG_THEIR_LIKE * unpacked * sum(written) / parts.unpacked_bytes + sum(
        map(len, _program().values())
    )
    return Size(round(views), size / 1e6, seconds / processes_for(round(views)))


def write_site(plan: SitePlan, folder: Path, expected: Size, progress: Callable[[float], object]) -> Size:
    """`progress` is given the share that is done."""
    started = time.perf_counter()
    with site_folder(folder) as draft:

        def write(name: str, content: bytes) -> None:
            (draft / FILES / name).write_bytes(content)

        parts = SiteParts(write)
        finished = []
        with closing(recordings(plan, processes_for(expected.views))) as recorded:
            for number, (route, entry, new_parts) in recorded:
                for part in new_parts:
                    parts.add(part)
                finished.append((number, route, entry))
                progress(min(len(finished) / expected.views, 0.99))
        entries: dict[str, list[object]] = {}
        for _, route, entry in sorted(finished, key=lambda view: view[0]):
            entries.setdefault(route, []).append(entry)
        labels = {name: declared.label for name, declared in SETTINGS.items()}
        index = parts.finish({"dataset": plan.dataset.name, "views": entries, "labels": labels})
        program = {}
        for name, content in _program().items():
            program[name] = named_by_content(name, content)
            write(program[name], content)
        home = render(
            "publishing/site.html",
            signature=Markup(SIGNATURE),
            manifest=plan.dataset.manifest,
            folder=FILES,
            index=index,
            program=program,
            smallest_group=plan.library.smallest_group if plan.dataset.has_people else 0,
            smallest_cell=SMALLEST_CELL,
            today=date.today(),
        )
        (draft / HOME).write_text(home, encoding="utf-8")
        size = sum(path.stat().st_size for path in draft.rglob("*") if path.is_file())
    progress(1)
    return Size(len(finished), size / 1e6, time.perf_counter() - started)
