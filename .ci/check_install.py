"""Check that a wheel, and an install from git, each give a working program outside the checkout."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import zipfile
from pathlib import Path

from components.pages import PAGES
from tests.browser import Visitor
from tests.paths import CHECKS, ROOT

# A researcher's own modules, beside their notebook.
NAMESAKES = ("data", "components", "estimators", "assets")
_loopback = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def run(*command: object, cwd: Path) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def fetch(url: str) -> str:
    deadline = time.monotonic() + 60
    while True:
        try:
            with _loopback.open(url, timeout=30) as response:
                return response.read().decode()
        except OSError as error:
            if hasattr(error, "code") or time.monotonic() > deadline:
                raise
            time.sleep(0.2)


def check_in_browser(site: str, folder: Path) -> None:
    census = shutil.copy(CHECKS / "census.csv", folder / "census-1911.csv")
    with Visitor(folder) as visitor:
        visitor.site = site

        def wait() -> None:
            visitor.wait_until(lambda: visitor.element("census-import").get_attribute("aria-busy") == "false")
            assert visitor.text("#import-error") == ""

        visitor.open("/data")
        visitor.element("#census-files").send_keys(str(census))
        wait()
        visitor.element("#mortality-none").click()
        visitor.element("#start-import").click()
        wait()
        assert "18,489" in visitor.text(".headline")
        for route in PAGES:
            visitor.open(route)
        assert visitor.console_errors() == []


def check_server(program: list[object], folder: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [*program, "--no-browser", "--port", port, "--library", folder / "library"]
    with subprocess.Popen([str(word) for word in command], cwd=folder) as server:
        try:
            site = f"http://127.0.0.1:{port}"
            linked = set(re.findall(r"/assets/([\w./-]+)", fetch(site)))
            scripts = [path for path in (ROOT / "assets").rglob("*") if path.suffix in (".css", ".js")]
            expected = {path.relative_to(ROOT / "assets").as_posix() for path in scripts}
            assert linked == expected, f"the page links {linked}, not {expected}"
            assert all(fetch(f"{site}/assets/{name}") for name in linked)
            check_in_browser(site, folder)
        finally:
            server.terminate()


def check(requirement: str, folder: Path) -> None:
    folder.mkdir()
    run(sys.executable, "-m", "venv", "venv", cwd=folder)
    scripts = folder / "venv" / "bin"
    run(
        scripts / "pip",
        "install",
        "--quiet",
        "--no-compile",
        "--constraint",
        ROOT / "constraints.txt",
        requirement,
        cwd=folder,
    )
    for name in NAMESAKES:
        (folder / f"{name}.py").write_text("raise ImportError('the wrong module')")
    run(scripts / "python", "-c", "import app, fertility_explorer as fe; fe.estimate('aarhus')", cwd=folder)
    program, library = [scripts / "fertility-explorer"], ["--library", folder / "library"]
    for dataset in ("aarhus", "england-wales-simulated"):
        arguments = ["estimate", dataset, "--variant", "D", "--format", "json", *library]
        installed = json.loads(run(*program, *arguments, cwd=folder))
        checkout = json.loads(run(Path(sys.executable).with_name("fertility-explorer"), *arguments, cwd=ROOT))
        assert abs(installed[-1]["value"] - checkout[-1]["value"]) < 1e-9, f"{dataset} gives another result"
    # Between them, the reports need every template, published table and lesson.
    routes = [route for route, page in PAGES.items() if page.is_shareable]
    reports = (
        f"import fertility_explorer as fe; [fe.report(r, 'report.html', library='library') for r in {routes}]"
    )
    run(scripts / "python", "-c", reports, cwd=folder)
    assert run(*program, "--version", cwd=folder).startswith("fertility-explorer ")
    run(
        *program,
        "simulate",
        "--persons",
        2000,
        "--year",
        1911,
        "--seed",
        1,
        "--out",
        "people.csv",
        cwd=folder,
    )
    run(
        *program,
        "import",
        "people.csv",
        "--name",
        "mine",
        "--ignore-pointers",
        "--country",
        "Wales",
        *library,
        cwd=folder,
    )
    check_server(program, folder)
    print(f"Works outside the checkout: {folder.name}")


if __name__ == "__main__":
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as scratch:
        run(sys.executable, "-m", "build", "--wheel", "--outdir", scratch, cwd=ROOT)
        wheel = next(Path(scratch).glob("*.whl"))
        with zipfile.ZipFile(wheel) as archive:
            installed = {name.split("/")[0] for name in archive.namelist() if ".dist-info/" not in name}
        assert installed == {"app.py", "fertility_explorer"}, f"the wheel installs {installed}"
        check(str(wheel), Path(scratch) / "wheel")
        check(f"git+{ROOT.as_uri()}", Path(scratch) / "git")
