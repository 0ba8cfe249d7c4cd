"""Gray-Scott reaction-diffusion."""

from typing import ClassVar, NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_simulations._frame import BOUNDS, FULL_FRAME, HEIGHT, WIDTH, Array, cell_centers
from fiddlehead_simulations._relief import draw_relief

DIFFUSION_U, DIFFUSION_V = 0.2, 0.1  # a five-point Laplacian is stable below 0.25
TRACE = 1e-12  # less v than this is none, since subnormal floats are slow
TILE, DROP_RADIUS = 72, 5  # in cells; each tile starts with one drop of v
REEF = fh.Palette(["#15598c", "#1d9fa6", "#8fd6b8", "#fbe7b2", "#f9a04f", "#e8483d"])


class Dish(NamedTuple):
    u: Array  # the food
    v: Array  # what feeds on it: u + 2v → 3v
    terrain: Array  # fixed smooth noise from −1 to 1, which shifts the kill rate and the colour


@fh.kernel
def react(first: int, stop: int, old: Dish, new: Dish, feed: float, kill: float, variation: float) -> None:
    rows, columns = old.u.shape
    for i in range(first, stop):
        up, down = (i - 1) % rows, (i + 1) % rows
        for j in range(columns):
            left, right = j - 1, j + 1 if j + 1 < columns else 0
            u, v = old.u[i, j], old.v[i, j]
            laplacian_u = old.u[up, j] + old.u[down, j] + old.u[i, left] + old.u[i, right] - 4 * u
            laplacian_v = old.v[up, j] + old.v[down, j] + old.v[i, left] + old.v[i, right] - 4 * v
            loss = feed + kill + variation * old.terrain[i, j]
            next_v = v + DIFFUSION_V * laplacian_v + u * v * v - loss * v
            new.u[i, j] = max(u + DIFFUSION_U * laplacian_u - u * v * v + feed * (1 - u), 0)
            new.v[i, j] = min(next_v, 1) if next_v > TRACE else 0


class GrayScott(fh.Simulation):
    """Gray-Scott reaction-diffusion: two chemicals that grow into coral, spots and mazes, lit as a relief."""

    name = "gray-scott"
    presets: ClassVar = {
        "coral": {"feed": 0.0545, "kill": 0.0618, "variation": 0.0008},
        "mitosis": {"feed": 0.0367, "kill": 0.0643, "variation": 0.0005},
        "maze": {"feed": 0.029, "kill": 0.057, "variation": 0.001},
        "holes": {"feed": 0.039, "kill": 0.0585, "variation": 0.0002},
    }

    preset: str | None = fh.param(None, doc="A named set of rates.")
    feed: float = fh.param(0.037, ge=0, le=0.12, doc="The rate at which u is topped up.")
    kill: float = fh.param(0.0612, ge=0, le=0.08, doc="The rate at which v is removed, over and above the feed.")
    variation: float = fh.param(0.0036, ge=0, le=0.02, doc="How far the kill rate strays from place to place.")
    rows: fh.Lenient[int] = fh.param(360, ge=TILE, le=1080, doc="The grid's height. More rows make a finer pattern.")
    palette: fh.Lenient[fh.Palette] = fh.param(REEF, doc="Colours from the lowest kill rate to the highest.")
    location: fh.Location = fh.param(FULL_FRAME, doc="The view that it opens with.")
    steps: int = 6000

    def bounds(self) -> fh.Box:
        return BOUNDS

    def start(self) -> Dish:
        cells, random = cell_centers(self.rows), np.random.default_rng(abs(self.seed))
        row, column = np.indices(cells.shape)
        x, y = random.uniform(DROP_RADIUS, TILE - DROP_RADIUS, (2, *cells.shape))[:, row // TILE, column // TILE]
        v = 0.3 * np.clip(DROP_RADIUS - np.hypot(column % TILE - x, row % TILE - y), 0, 1)
        terrain = fh.smooth_noise(self.seed, 3 * cells.real / WIDTH, 2 * cells.imag / HEIGHT, 0.4, period=(3, 2))
        terrain = 0.75 * (terrain - terrain.mean()) / terrain.std()  # so that any seed spans the palette
        return Dish(*np.array([1 - 2 * v, v, np.tanh(terrain)], np.float32))

    def step(self, state: Dish) -> Dish:
        new = Dish(np.empty_like(state.u), np.empty_like(state.v), state.terrain)
        fh.parallel_range(react, len(state.u), state, new, self.feed, self.kill, self.variation)
        return new

    def show(self, canvas: fh.Canvas, state: Dish) -> None:
        draw_relief(canvas, state.v, (1 + state.terrain) / 2, self.palette)
