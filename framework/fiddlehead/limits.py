"""The framework's limits. Each is far above ordinary use, and is checked before any work is done."""

import sys

from fiddlehead.errors import FiddleheadError

PICTURE_SIDE = 16_384  # GIF, JPEG, PNG and ProRes all hold more, so they need no check of their own
PICTURE_PIXELS = 70_000_000
PAGE_SIDE = 100_000  # millimetres
FRAMES = 1_000_000
FPS = 1_000
POINTS = 100_000_000_000
STEPS = 1_000_000_000  # of a simulation
NESTING = 100
CHAIN = 256  # nodes that each need the next: through masks, views and groups, or to work out a value
REPEATS = 100_000  # drawings of nodes that views and masks use more than once
SCENES = 100_000  # within one scene, each counted as often as it is used
VECTOR_SHAPES = 500_000
FILE_BYTES = 16 * 2**20
PICTURE_BYTES = 256 * 2**20  # of an image, an animation or a font
SMALLEST_VIEW_DIGITS = 3000  # a view is at least 1e-3000 high
COORDINATE = 1e100
EFFECTS = 32
TRAIL = 60  # seconds
SUBFRAMES = 64
WORKERS = 256
SHEET_CELLS = 400
BATCH_FILES = 10_000


def check(amount: float, limit: float, what: str) -> None:
    """Refuse an amount that is past its limit, naming both."""
    if amount > limit:
        asked = f"{amount:,.0f}" if amount < 1e18 else "far more"
        raise FiddleheadError(f"the limit on {what} is {limit:,.0f}, and this needs {asked}")


SHORT_CHAIN = 16  # links, which fit within Python's usual limit on recursion
CALLS_FOR_A_LINK = 50


def check_chain(length: int, what: str) -> None:
    """Refuse a chain that is too long. Only a long one, which is rare, raises Python's limit on recursion."""
    if length > SHORT_CHAIN:
        check(length, CHAIN, what)
        allow_long_chains()


def allow_long_chains() -> None:
    sys.setrecursionlimit(max(sys.getrecursionlimit(), CHAIN * CALLS_FOR_A_LINK))
