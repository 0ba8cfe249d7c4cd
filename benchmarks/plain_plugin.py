"""The fern as a third party would first write it, to time against the built-in one."""

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs import IFS


@fh.kernel
def fern(x, y, tint, first, maps):
    u = v = 0.0
    for i in range(-100, len(x)):
        draw = fh.noise(0, first + i)
        m = (draw > 0.01) + (draw > 0.86) + (draw > 0.93)
        u, v = maps[m, 0] * u + maps[m, 1] * v + maps[m, 4], maps[m, 2] * u + maps[m, 3] * v + maps[m, 5]
        x[max(i, 0)], y[max(i, 0)] = u, v


class PlainFern(fh.Generator):
    def bounds(self):
        return fh.Box(-2.19, 0, 2.66, 10)

    def draw(self, canvas):
        canvas.density(fern, np.array(IFS().maps), points=10**8, palette="fern")
