"""The named formulas."""

from typing import Any

BASIN_COLORS = {
    "colors": ["#ff4f6e", "#ffb13d", "#59d98a", "#1fc4e0", "#4f7bff", "#c05cf5"],
    "cyclic": True,
    "shift": 0.88,
}

FORMULAS: dict[str, dict[str, Any]] = {
    # Mirrored, so that the ship stands upright with y up.
    "burning-ship": {"formula": "(abs(re(z)) - i*abs(im(z)))^2 + c", "palette": "ember"},
    "armada": {
        "formula": "(abs(re(z)) - i*abs(im(z)))^2 + c",
        "palette": "ember",
        "location": {"center": (-1.755, 0.033), "height": 0.105},
    },
    "tricorn": {"formula": "conj(z)^2 + c"},
    "phoenix": {
        "formula": "z^2 + c + p*prev",
        "c": 0.56667,
        "p": -0.5,
        "location": {"center": (0, 0), "height": 1.65, "rotation": 90},
    },
    "magnet": {
        "formula": "((z^2 + c - 1) / (2z + c - 2))^2",
        "bailout": 100,
        "tolerance": 1e-4,
        "fill_frame": True,
        "location": {"center": (1.35, 0), "height": 4.9},
    },
    "nova": {
        "formula": "z - a*(z^3 - 1) / (3z^2) + c",
        "a": 1,
        "start": 1,
        "bailout": 1e10,
        "tolerance": 1e-4,
        "fill_frame": True,
        "location": {"center": (-0.47, 0), "height": 0.62, "rotation": 90},
    },
    "sine": {
        "formula": "c*sin(z)",
        "c": 1 + 0.3j,
        "bailout": 50,
        "palette": "glacier",
        "fill_frame": True,
        "location": {"center": (0, 0), "height": 6},
    },
    "exponential": {
        "formula": "c*exp(z)",
        "c": 0.38,
        "palette": "ember",
        "bailout": 1e6,
        "fill_frame": True,
        "location": {"center": (1.3, 0), "height": 1.5, "rotation": 90},
    },
}
