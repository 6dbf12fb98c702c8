"""Check that a wheel, and an install from git, each give a working program outside the checkout."""

import json
import re
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ROUTES = ("", "trends", "assumptions", "illegitimacy", "pyramids", "cohorts", "lessons")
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


def check_server(program: list[object], folder: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [*program, "--no-browser", "--port", port, "--library", folder / "library"]
    with subprocess.Popen([str(word) for word in command], cwd=folder) as server:
        try:
            site = f"http://127.0.0.1:{port}"
            linked = set(re.findall(r"/assets/([\w.]+)", fetch(site)))
            expected = {path.name for path in (ROOT / "assets").iterdir() if path.suffix in (".css", ".js")}
            assert linked == expected, f"the page links {linked}, not {expected}"
            assert all(fetch(f"{site}/assets/{name}") for name in linked)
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
        "--constraint",
        ROOT / "constraints.txt",
        requirement,
        cwd=folder,
    )
    program, library = [scripts / "fertility-explorer"], ["--library", folder / "library"]
    for dataset in ("aarhus", "england-wales-simulated"):
        arguments = ["estimate", dataset, "--variant", "D", "--format", "json", *library]
        installed = json.loads(run(*program, *arguments, cwd=folder))
        checkout = json.loads(run(Path(sys.executable).with_name("fertility-explorer"), *arguments, cwd=ROOT))
        assert abs(installed[-1]["value"] - checkout[-1]["value"]) < 1e-9, f"{dataset} gives another result"
    # Between them, the reports need every template, published table and lesson.
    for route in ROUTES:
        run(*program, "report", f"/{route}", "--out", "report.html", *library, cwd=folder)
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
    run(*program, "import", "people.csv", "--name", "mine", "--ignore-pointers", *library, cwd=folder)
    check_server(program, folder)
    print(f"Works outside the checkout: {folder.name}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run(sys.executable, "-m", "build", "--wheel", "--outdir", scratch, cwd=ROOT)
        check(str(next(Path(scratch).glob("*.whl"))), Path(scratch) / "wheel")
        check(f"git+{ROOT.as_uri()}", Path(scratch) / "git")
