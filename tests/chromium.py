"""Finding Chromium and its driver. Run as a module, it installs them where it can, or says how."""

import os
import shutil
import subprocess
import sys

_BROWSERS = (
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"),
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)
# The same engine with no tabs or profile. Debian's script on the PATH would leave it running afterwards.
_SHELL = "/usr/lib/chromium/chromium-headless-shell"
HOW_TO_INSTALL = """The browser tests need Chromium or Chrome, and chromedriver. Install them, and run again:
  Debian    sudo apt-get install chromium chromium-driver
  Ubuntu    sudo apt-get install chromium-browser chromium-chromedriver
  Fedora    sudo dnf install chromium chromedriver
  macOS     brew install --cask google-chrome chromedriver
  Windows   winget install Google.Chrome Chromium.ChromeDriver
If they are installed off the PATH, set CHROMIUM and CHROMEDRIVER to their paths."""


def find_chromium(shell_first=False):
    names = (_SHELL, *_BROWSERS) if shell_first else _BROWSERS
    browser = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    driver = os.environ.get("CHROMEDRIVER") or shutil.which("chromedriver")
    if not (browser and driver):
        raise FileNotFoundError(HOW_TO_INSTALL)
    return browser, driver


def _install_missing():
    """From Debian's packages, and only as root: the tests never ask for a password."""
    if not (shutil.which("apt-get") and hasattr(os, "geteuid") and os.geteuid() == 0):
        return
    packages = {
        "chromedriver": ["chromium", "chromium-driver"],
        _SHELL: ["chromium-headless-shell"],
        "redis-server": ["redis-server"],
        "nginx": ["nginx-light"],
        "pdftoppm": ["poppler-utils"],
    }
    if missing := [names for program, names in packages.items() if not shutil.which(program)]:
        subprocess.run(["apt-get", "update", "-qq"], check=False)
    # One by one, so that a package which this release lacks does not hold back the others.
    for names in missing:
        environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(["apt-get", "install", "-y", "-qq", *names], check=False, env=environment)


if __name__ == "__main__":
    _install_missing()
    try:
        print("Browser tests use {} and {}".format(*find_chromium(shell_first=True)))
    except FileNotFoundError as error:
        sys.exit(str(error))
