"""Times a still of each Kalles Fraktaler location in a folder, as a whole process and at the file's own settings.

    python benchmarks/locations.py FOLDER [PATTERN]

The locations are other people's, so none comes with Fiddlehead. The pattern is *.kfr unless it is given.
"""

import sys
from pathlib import Path

from measure import FIDDLEHEAD, OUT, process, seconds

SIZE = "360p"


def measure(folder: str, pattern: str = "*.kfr") -> None:
    paths = sorted(Path(folder).resolve().glob(pattern))
    if not paths:
        sys.exit(f"{folder} has no file like {pattern}")
    OUT.mkdir(exist_ok=True)
    print(f"| Location | A still at {SIZE} |\n|---|---|")
    for path in paths:
        took = process([*FIDDLEHEAD, "draw", str(path), "--size", SIZE, "-o", f"{path.stem}.png"], repeats=1)
        print(f"| {path.name} | {seconds(took)} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    measure(*sys.argv[1:])
