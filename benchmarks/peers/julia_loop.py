"""A plain parallel numba loop: escape counts only. Prints its best time."""

import sys
import timeit

import numba
import numpy as np
from PIL import Image


@numba.njit(parallel=True)
def counts(cx, cy):
    out = np.empty((1080, 1920), np.int32)
    for row in numba.prange(1080):
        for column in range(1920):
            x, y, n = (column + 0.5 - 960) / 600, (540 - row - 0.5) / 600, 0
            while n < 1000 and x * x + y * y <= 4:
                x, y, n = x * x - y * y + cx, 2 * x * y + cy, n + 1
            out[row, column] = n
    return out


c = complex(sys.argv[1])
Image.fromarray((np.log1p(counts(c.real, c.imag)) * 36).astype(np.uint8)).save("julia-loop.png")
print(min(timeit.repeat(lambda: counts(c.real, c.imag), number=1, repeat=int(sys.argv[2]))))
