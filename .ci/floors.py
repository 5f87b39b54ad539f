"""Prints pyproject.toml's lowest versions as pins, with those of the extras that it is given."""

import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = [project["optional-dependencies"][name] for name in sys.argv[1:]]
for requirements in project["dependencies"], *extras:
    for requirement in requirements:
        if ">=" not in requirement:
            sys.exit(f"pyproject.toml: {requirement} has no lowest version")
        print(requirement.partition(",<")[0].replace(">=", "=="))
