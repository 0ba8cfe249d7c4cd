"""A numba orbit of the fern, on all cores, fed to datashader. Prints its best time."""

import sys
import timeit

import datashader
import numba
import numpy as np
import pandas as pd

MAPS = np.array(
    [
        (0, 0, 0, 0.16, 0, 0),
        (0.85, 0.04, -0.04, 0.85, 0, 1.6),
        (0.2, -0.26, 0.23, 0.22, 0, 1.6),
        (-0.15, 0.28, 0.26, 0.24, 0, 0.44),
    ]
)


@numba.njit(parallel=True)
def orbit(count):
    xs, ys = np.empty(count), np.empty(count)
    for part in numba.prange(100):
        x = y = 0.0
        for i in range(part * (count // 100), (part + 1) * (count // 100)):
            draw = np.random.random()
            m = (draw > 0.01) + (draw > 0.86) + (draw > 0.93)
            x, y = MAPS[m, 0] * x + MAPS[m, 1] * y + MAPS[m, 4], MAPS[m, 2] * x + MAPS[m, 3] * y + MAPS[m, 5]
            xs[i], ys[i] = x, y
    return xs, ys


def picture(count):
    points = pd.DataFrame(dict(zip("xy", orbit(count), strict=True)), copy=False)
    canvas = datashader.Canvas(1920, 1080, x_range=(-9.72, 10.19), y_range=(-0.6, 10.6))
    return datashader.tf.shade(canvas.points(points, "x", "y"), cmap=["#0b5d51", "#f6ffd2"], how="log")


picture(10**6).to_pil().save("fern-datashader.png")
print(min(timeit.repeat(lambda: picture(10**8), number=1, repeat=int(sys.argv[1]))))
