"""Particles that are carried by smooth noise."""

import cmath
import math
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_simulations._frame import BOUNDS, FULL_FRAME, HEIGHT, WIDTH
from fiddlehead_simulations._trails import LIFETIME, Trails, draw_trails

SPREAD = 0.6  # particles start within this many widths and heights of the middle, so some flow in from outside
NUDGE = 1e-4  # for the noise's gradient, by finite differences
CALM = 0.3  # where the current is weaker than this, particles slow down
PATCH, CONTRAST = 4, 2.5  # the width of a patch of one colour, and how sharply it gives way to the next
SILK = fh.Palette(["#2f55f0", "#19c2e0", "#fff3d6", "#ffb03d", "#f5386a"])


class Flow(NamedTuple):
    trails: Trails
    time: float  # the noise's third coordinate


@fh.kernel
def advect(
    first: int, stop: int, flow: Flow, step: int, seed: int, speed: float, size: float, turn: complex, wind: complex
) -> None:
    for i in range(first, stop):
        age = (step - i) % LIFETIME
        if step >= i % LIFETIME and age < LIFETIME - 1:
            here = flow.trails[i, age]
            x, y = here.real / size, here.imag / size
            level = fh.smooth_noise(seed, x, y, flow.time)
            east, north = fh.smooth_noise(seed, x + NUDGE, y, flow.time), fh.smooth_noise(seed, x, y + NUDGE, flow.time)
            current = turn * complex(east - level, north - level) / NUDGE + wind
            flow.trails[i, age + 1] = here + speed * current / math.hypot(abs(current), CALM)


class FlowField(fh.Simulation):
    """Particles that circle the hills of smooth noise, and leave fading trails."""

    name = "flow-field"

    particles: fh.Lenient[int] = fh.param(9000, ge=1, le=30_000, doc="The number of trails.")
    speed: float = fh.param(0.025, ge=0.005, le=0.1, doc="The longest step. The picture is 9 high.")
    size: float = fh.param(4, ge=0.1, le=100, doc="The width of a hill or hollow in the noise.")
    swirl: float = fh.param(75, ge=-180, le=180, doc="Degrees from uphill: 0 runs to the peaks, and 90 circles them.")
    wind: complex = fh.param(0.35, doc="A steady current, beside the noise's own of about 1.")
    drift: float = fh.param(0.0002, ge=0, le=0.1, doc="How fast the noise changes, in hills to a step.")
    palette: fh.Lenient[fh.Palette] = fh.param(SILK, doc="Colours, by where a particle sets out.")
    exposure: float = fh.param(3, gt=0, le=100, doc="The brightness of the trails.")
    location: fh.Location = fh.param(FULL_FRAME, doc="The view that it opens with.")
    seed: int = 5
    steps: int = 450

    def bounds(self) -> fh.Box:
        return BOUNDS

    def start(self) -> Flow:
        x, y = np.random.default_rng(abs(self.seed)).uniform(-SPREAD, SPREAD, (2, self.particles, 1))
        trails = np.repeat(WIDTH * x + 1j * HEIGHT * y, LIFETIME, axis=1)
        return Flow(trails.astype(np.complex64), time=0.4)  # at whole numbers, the noise's lattice shows

    def step(self, state: Flow) -> Flow:
        settings = self.seed, self.speed, self.size, cmath.rect(1, math.radians(self.swirl)), self.wind
        fh.parallel_range(advect, len(state.trails), state, self.steps, *settings)
        return Flow(state.trails, state.time + self.drift)

    def show(self, canvas: fh.Canvas, state: Flow) -> None:
        homes = state.trails[:, 0] / PATCH
        tints = (1 + np.tanh(CONTRAST * fh.smooth_noise(self.seed + 1, homes.real, homes.imag))) / 2
        draw_trails(canvas, state.trails, tints, self.steps, self.palette, self.exposure)
