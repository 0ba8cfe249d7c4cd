"""Named places. Each is centred on a tiny copy of the set, near larger ones whose patterns it repeats."""

from typing import Any


def _place(x: str, y: str, height: float, **look: Any) -> dict[str, Any]:
    """As plain data, which costs nothing until it is asked for."""
    return {"location": {"center": (x, y), "height": height}, "relief": 0.5, **look}


PLACES = {
    "seahorses": _place("-0.7718682149013348867632", "0.1247830212969646607720", 1.5e-12),
    "elephants": _place(
        "0.284204816393902391121686942",
        "0.012632928920376654397971715",
        6e-16,
        palette={"colors": "ember", "shift": 0.2},
    ),
    "locket": _place("-1.7686517419585949931929878477", "0.0022766921078761228478884241", 1.1e-17),
    "frost": _place(
        "-0.56918559386012289437947643",
        "0.64502656605181852921107751",
        1.6e-13,
        palette={"colors": "glacier", "shift": 0.75},
    ),
    "coral": _place(
        "-0.1642991621977517224419000", "1.0417870713317140967792371", 9e-18, palette="sunset", coloring="stripes"
    ),
    "starburst": _place("-1.98546723483098264156418031", "0.00087637841770968033129383", 3e-19, coloring="trap"),
}
