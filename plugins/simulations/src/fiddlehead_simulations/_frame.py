"""The 16:9 rectangle that all three simulations fill."""

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh

Array = NDArray[np.floating]
WIDTH, HEIGHT = 16, 9
BOUNDS = fh.Box(-WIDTH / 2, -HEIGHT / 2, WIDTH / 2, HEIGHT / 2)
FULL_FRAME = fh.Location(center=(0, 0), height=HEIGHT)


def cell_centers(rows: int) -> NDArray[np.complex128]:
    """The middles of a grid of square cells over the rectangle, with row 0 at the top."""
    columns = rows * WIDTH // HEIGHT
    x, y = np.arange(columns) - (columns - 1) / 2, (rows - 1) / 2 - np.arange(rows)
    return np.asarray((x + 1j * y[:, None]) * HEIGHT / rows, np.complex128)
