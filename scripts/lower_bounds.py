"""Prints constraints for pip that hold each of the users' dependencies to the oldest version allowed."""

import re
import tomllib
from pathlib import Path

REQUIREMENT = re.compile(r"(?P<name>[\w.-]+)(?:\[.*\])?(?:>=|==)(?P<version>[\w.]+)[^;]*(?P<marker>;.*)?")

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]
extras = [each for name, group in project["optional-dependencies"].items() if name != "dev" for each in group]
for requirement in [*project["dependencies"], *extras]:
    match = REQUIREMENT.fullmatch(requirement)
    if not match:
        raise SystemExit(f"{requirement} has no lower bound")
    print(f"{match['name']}=={match['version']}{match['marker'] or ''}")
