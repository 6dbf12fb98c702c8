"""Check that installing needs no compiler on macOS 13 or on Windows: `make check-wheels`.

An installer takes the newest version that fits, even one with no wheel. So the versions are first chosen
freely, and then each of them must have a wheel.
"""

import os
import subprocess
import sys
from itertools import product

PLATFORMS = ("x86_64-apple-darwin", "aarch64-apple-darwin", "x86_64-pc-windows-msvc")
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
# pyproj's last wheel for Apple silicon under macOS 13 is for Python 3.12. The README says so.
NEED_MACOS_14 = {("aarch64-apple-darwin", "3.13"), ("aarch64-apple-darwin", "3.14")}


def resolve(platform: str, python: str, *options: str, wanted: str = "") -> subprocess.CompletedProcess[str]:
    macos = "14.0" if (platform, python) in NEED_MACOS_14 else "13.0"
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--no-header", "--no-annotate"]
    return subprocess.run(
        [*command, "--python-platform", platform, "--python-version", python, *options],
        input=wanted,
        capture_output=True,
        text=True,
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": macos},
    )


def main() -> int:
    failures = 0
    for platform, python, pins in product(PLATFORMS, PYTHONS, ((), ("--constraint", "constraints.txt"))):
        result = resolve(platform, python, "pyproject.toml", *pins)
        if result.returncode == 0:
            result = resolve(platform, python, "-", "--only-binary", ":all:", wanted=result.stdout)
        passed = "ok, from macOS 14" if (platform, python) in NEED_MACOS_14 else "ok"
        outcome = result.stderr.strip() if result.returncode else passed
        print(f"{platform}, Python {python}, {'pinned' if pins else 'newest'}: {outcome}")
        failures += bool(result.returncode)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
