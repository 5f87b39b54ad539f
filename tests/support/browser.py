"""Finds a Chromium for the report's tests. As a command, installs one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
USUAL_PLACES = (
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)


def find_chromium(playwright):
    """The browser's path, or None."""
    paths = (*map(shutil.which, NAMES), *USUAL_PLACES, playwright.chromium.executable_path)
    return next((path for path in paths if path and Path(path).is_file()), None)


def install_commands():
    release = Path("/etc/os-release")
    debian = release.exists() and "ID=debian" in release.read_text().splitlines()
    if debian and os.geteuid() == 0:
        install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", "chromium"]
        return [["apt-get", "update", "-qq"], install]
    return [[sys.executable, "-m", "playwright", "install", "chromium"]]


def main():
    with sync_playwright() as playwright:
        if not find_chromium(playwright):
            for command in install_commands():
                subprocess.run(command, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"})
        path = find_chromium(playwright)
    if path:
        print(f"Chromium: {path}")
    elif os.environ.get("CI") == "true":
        sys.exit("No Chromium could be installed, and CI needs one.")
    else:
        print("No Chromium could be installed, so the browser tests are skipped.", file=sys.stderr)


if __name__ == "__main__":
    main()
