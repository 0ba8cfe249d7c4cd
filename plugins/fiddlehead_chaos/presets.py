"""Named games."""

from typing import Any

PRESETS: dict[str, dict[str, Any]] = {
    "sierpinski": {},
    "triangle-third": {"ratio": 1 / 3},
    "triangle-two-thirds": {"ratio": 2 / 3},
    "pentagon": {"vertices": 5, "ratio": "touch"},
    "hexagon": {"vertices": 6, "ratio": 1 / 3},
    "carpet": {
        "vertices": [(0, 0), (0.5, 0), (1, 0), (1, 0.5), (1, 1), (0.5, 1), (0, 1), (0, 0.5)],
        "ratio": 1 / 3,
    },
    "square": {"vertices": 4},
    "no-repeat": {"vertices": 4, "rule": "no-repeat"},
    "no-opposite": {"vertices": 4, "rule": "no-opposite"},
    "flower": {"vertices": 5, "rule": "no-repeat"},
    "star": {"vertices": 5, "rule": "no-neighbor-after-repeat"},
    "cycle": {"vertices": 4, "sequence": (0, 1, 2, 3)},
}
