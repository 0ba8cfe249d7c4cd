"""The limits on one SVG file, and the count of what it has used."""

from fiddlehead import limits

ELEMENTS = 200_000  # in the file, and again with each copy that a reference makes
NESTING = 100  # of elements, and of what they refer to
POINTS = 5_000_000  # with the stops of gradients
DASHES = 1_000_000
CHARACTERS = 100_000
FONTS = 200
DECLARATIONS = 1_000  # of entities, and of namespaces
SELECTORS = 20_000
SELECTOR_STEPS = 10_000_000

COPIES = "elements in an SVG, with their copies,"


class Budget:
    """A running total, which is refused as soon as it passes its limit."""

    def __init__(self, limit: int, what: str) -> None:
        self._limit, self._what = limit, what
        self.spent = 0.0

    def spend(self, amount: float = 1) -> None:
        self.spent += amount
        if self.spent > self._limit:
            limits.check(self.spent, self._limit, self._what)


def check_nesting(depth: int) -> None:
    if depth > limits.SHORT_CHAIN:
        limits.check(depth, NESTING, "levels of nesting in an SVG")
        limits.allow_long_chains()
