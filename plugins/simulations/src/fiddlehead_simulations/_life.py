"""Conway's Game of Life, and the other automata of its family."""

import re
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh
from fiddlehead_simulations._frame import BOUNDS, FULL_FRAME, HEIGHT, Array, cell_centers

RULE = re.compile(r"B(?P<birth>[0-8]*)/S(?P<survival>[0-8]*)", re.IGNORECASE)
DISC = np.exp(2j * np.pi * np.arange(16) / 16)
LIVE_RADIUS, DEAD_RADIUS = 0.48, 0.44  # in cells
LIVE_TINTS, DEAD_TINTS = (0.5, 1.0), (0.17, 0.75)  # the stretches of the palette that glow runs over
FAINTEST = 0.02  # a dead cell with less glow is not drawn


class Board(NamedTuple):
    alive: NDArray[np.bool_]
    glow: Array  # 1 when a cell is born or dies, then fading towards 0


class Life(fh.Simulation):
    """A Life-like cellular automaton, grown from a symmetric soup. Cells cool with age, and leave an afterglow."""

    name = "life"
    presets: ClassVar = {
        "conway": {"rule": "B3/S23"},
        "highlife": {"rule": "B36/S23"},
        "day-and-night": {"rule": "B3678/S34678", "density": 0.5},
        "maze": {"rule": "B3/S12345", "density": 0.045, "afterglow": 0.985},
        "coral": {"rule": "B3/S45678", "density": 0.38, "afterglow": 0.985},
    }

    preset: str | None = fh.param(None, doc="A named rule.")
    rule: str = fh.param("B3/S23", doc="The numbers of live neighbours with which a cell is born, and survives.")
    rows: fh.Lenient[int] = fh.param(135, ge=9, le=540, doc="The grid's height.")
    density: float = fh.param(0.35, ge=0, le=1, doc="The share of the soup that starts alive.")
    afterglow: float = fh.param(0.97, ge=0, le=1, doc="The share of its glow that a cell keeps in a step.")
    palette: fh.Lenient[fh.Palette] = fh.param("magma", doc="Colours from long dead to newly born.")
    location: fh.Location = fh.param(FULL_FRAME, doc="The view that it opens with.")
    seed: int = 3
    steps: int = 150

    def check(self) -> None:
        self.parsed_rule()

    def parsed_rule(self) -> re.Match[str]:
        if match := RULE.fullmatch(self.rule.strip()):
            return match
        raise fh.FiddleheadError(f"The rule {self.rule!r} should be like 'B3/S23', with neighbour counts from 0 to 8.")

    def bounds(self) -> fh.Box:
        return BOUNDS

    def start(self) -> Board:
        cells = cell_centers(self.rows)
        soup = np.random.default_rng(abs(self.seed)).random(cells.shape) < self.density
        soup = np.where(cells.real < 0, soup, soup[:, ::-1])
        soup = np.where(cells.imag > 0, soup, soup[::-1])
        return Board(soup, soup.astype(np.float32))

    def step(self, state: Board) -> Board:
        cells = np.pad(state.alive, 1, "wrap").astype(np.uint8)
        columns = cells[:-2] + cells[1:-1] + cells[2:]
        neighbours = columns[:, :-2] + columns[:, 1:-1] + columns[:, 2:] - state.alive
        born, survives = (np.isin(neighbours, [int(n) for n in counts]) for counts in self.parsed_rule().groups())
        alive = np.where(state.alive, survives, born)
        return Board(alive, np.maximum(alive != state.alive, self.afterglow * state.glow))

    def show(self, canvas: fh.Canvas, state: Board) -> None:
        rows, seen = len(state.glow), state.alive | (state.glow > FAINTEST)
        glow, alive = state.glow[seen], state.alive[seen]
        radii = HEIGHT / rows * np.where(alive, LIVE_RADIUS, DEAD_RADIUS * np.cbrt(glow))
        tint = np.where(alive, np.interp(glow, (0, 1), LIVE_TINTS), np.interp(glow, (0, 1), DEAD_TINTS))
        canvas.polygons(cell_centers(rows)[seen][:, None] + radii[:, None] * DISC, self.palette, tint=tint)
