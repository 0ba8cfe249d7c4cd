"""Times a still of each Kalles Fraktaler location in a folder, as a whole process and at the file's own settings.

    python benchmarks/locations.py FOLDER [PATTERN]

The locations are other people's, so none comes with Fiddlehead. The pattern is *.kfr unless it is given.
With OTHER_PYTHON set to that of another checkout, the two are timed by turns.
"""

import os
import sys
from pathlib import Path

from measure import OUT, by_turns, seconds

SIZE = "360p"
ROUNDS = 3


def measure(folder: str, pattern: str = "*.kfr") -> None:
    paths = sorted(Path(folder).resolve().glob(pattern))
    if not paths:
        sys.exit(f"{folder} has no file like {pattern}")
    OUT.mkdir(exist_ok=True)
    pythons = [sys.executable, *filter(None, [os.environ.get("OTHER_PYTHON")])]
    print(f"| Location | A still at {SIZE} |" + " The other version |" * (len(pythons) - 1))
    print("|---" * (len(pythons) + 1) + "|")
    for path in paths:
        command = ["-m", "fiddlehead", "draw", str(path), "--size", SIZE, "-o", f"{path.stem}.png"]
        times = by_turns(*([python, *command] for python in pythons), repeats=ROUNDS)
        print(f"| {path.name} | {' | '.join(map(seconds, times))} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    measure(*sys.argv[1:])
