"""The released look, as small reference frames. One is remade only where its picture was wrong."""

import math
from pathlib import Path

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.testing import check_frame
from fiddlehead_chaos import ChaosGame
from fiddlehead_ifs import IFS, CopyMachine
from fiddlehead_julia import Julia, Mandelbrot, Orbit
from fiddlehead_tree import PythagorasTree

FRAMES = Path(__file__).parent / "frames"
SIZE = (128, 96)
TOLERANCE = 0.25  # levels out of 255, on average


def ring(x, y, tint, first):
    angle, noise = np.random.default_rng(first).random((len(x), 2)).T
    radius = 0.7 + 2 * (noise - 0.5) ** 3
    x[:], y[:], tint[:] = radius * np.cos(math.tau * angle), radius * np.sin(math.tau * angle), angle


def ripples(x, y, value, cover):
    radius = np.hypot(x, y)
    value[:], cover[:] = np.where(radius < 0.2, np.inf, 3 * radius), 4 * (1 - radius)


SPOKES = np.exp(1j * np.linspace(0, math.tau, 24, endpoint=False))
ALONG = np.linspace(0, 1, len(SPOKES))
MARKS = {
    "density": lambda canvas: canvas.density(ring),
    "density-tinted": lambda canvas: canvas.density(ring, palette="prism", tinted=1),
    "density-sparse": lambda canvas: canvas.density(ring, points=2000, exposure=2),
    "density-dots": lambda canvas: canvas.density(ring, points=60, dot_size=50, tinted=1),
    "field": lambda canvas: canvas.field(ripples, palette="glacier", inside="red"),
    "polygons": lambda canvas: canvas.polygons(SPOKES[:, None] * [0.2, 0.9 + 0.2j, 0.9 - 0.2j], "sunset", tint=ALONG),
    "polygons-outlined": lambda canvas: canvas.polygons(
        SPOKES[::3, None] * [0.2, 0.8 + 0.4j, 0.8 - 0.4j], "#20c0a080", stroke="white", stroke_width=15
    ),
    "lines": lambda canvas: canvas.lines(SPOKES[:, None] * [0.1, 0.9], "aurora", tint=ALONG, stroke_width=60 * ALONG),
    "lines-translucent": lambda canvas: canvas.lines(
        0.9 * np.column_stack([SPOKES, np.roll(SPOKES, 9)]), "#ffd70080", stroke_width=25
    ),
    "path": lambda canvas: canvas.path(0.9 * SPOKES[::5], fill="teal", stroke="gold", stroke_width=30),
    "long-path": lambda canvas: canvas.path(
        np.linspace(0, 0.9, 5000) * np.exp(1j * np.linspace(0, 50, 5000)), stroke="white", stroke_width=12
    ),
}


class Mark(fh.Generator):
    kind: str

    def bounds(self):
        return fh.Box(-1, -1, 1, 1)

    def draw(self, canvas):
        MARKS[self.kind](canvas)


GENERATORS = {
    "ifs": IFS(),
    "ifs-by-address": IFS(preset="dragon"),
    "ifs-by-map": IFS(preset="maple", color_by="map"),
    "copy-machine": CopyMachine(depth=3),
    "chaos": ChaosGame(),
    "chaos-rule": ChaosGame(preset="star"),
    "chaos-guide": ChaosGame(guide=True, points=8, start=(0.6, 0.3), first_vertex=2),
    "chaos-dna": ChaosGame(dna="GATTACACGT" * 40, dot_size=30),
    "julia": Julia(),
    "julia-contrast": Julia(contrast=2.5),
    "julia-bands": Julia(preset="example", style="bands", palette="classic"),
    "julia-filled": Julia(preset="rabbit", style="filled"),
    "julia-border": Julia(preset="basilica", style="border", stroke_width=12),
    "julia-cubic": Julia(c=0.4 + 0.1j, power=3),
    "mandelbrot": Mandelbrot(),
    "orbit": Orbit(z0=0.5 - 0.25j, steps=20, stroke_width=10, dot_size=40),
    "tree": PythagorasTree(),
    "tree-random": PythagorasTree(randomize="each", depth=6, color_by="branch", palette="forest"),
    "circle": fh.Circle(1, "tomato", "white", 30),
    "rect": fh.Rect(3, 2, "#4080ff80", "gold", 20),
    "polygon": fh.Polygon(fill="teal"),
    "line": fh.Line([(0, 0), (1, 2), (2, 0), (3, 1)], "gold", 40),
    "text": fh.Text("Fern\nz² + c", fill="gold"),
    "image": fh.Image(np.linspace(0, 1, 48).reshape(4, 4, 3) ** [1, 3, 0.3]),
    **{f"mark-{kind}": Mark(kind) for kind in MARKS},
}


def check(frame, name):
    check_frame(frame, FRAMES / f"{name}.png", TOLERANCE)


@pytest.mark.parametrize("name", GENERATORS)
def test_generators_and_marks(name):
    scene = fh.Scene(SIZE)
    scene.add(GENERATORS[name])
    check(scene.frame(0), name)


@pytest.mark.parametrize(
    ("name", "generator", "camera"),
    [
        ("zoom-ifs", IFS(), fh.Camera(IFS().fixed_points()[1], 1e-4)),
        ("zoom-tree", PythagorasTree(depth=40), fh.Camera((0.65 + 1.6j) / (0.65 + 0.6j), 1e-3)),
        ("zoom-mandelbrot", Mandelbrot(coloring="leveled"), fh.Camera((0, 1), 1e-30)),
    ],
)
def test_zooms(name, generator, camera):
    scene = fh.Scene(SIZE, camera=camera)
    scene.add(generator)
    check(scene.frame(0), name)


@pytest.mark.parametrize("blend", ["normal", "add", "screen", "multiply"])
def test_blends(blend):
    scene = fh.Scene(SIZE, background="#506070")
    for turn, color in enumerate(["#e04040", "#40c060", "#4060f0c0"]):
        scene.add(fh.Circle(1, color), 0.6j * np.exp(1j * math.tau * turn / 3), blend=blend, opacity=0.9)
    check(scene.frame(0), f"blend-{blend}")


@pytest.mark.parametrize("background", ["#0b1020", None])
def test_glow(background):
    scene = fh.Scene(SIZE, background=background, camera=fh.Camera((0, 0), 6))
    scene.add(fh.Circle(0.4, "#ff8800"), (-2, 1), glow=3)
    scene.add(IFS(), glow=0.6).fit((1.5, 0), 4)
    pair = scene.add(fh.Group(), glow=1, opacity=0.8)
    scene.add(fh.Rect(1, 1, "red"), (-2, -1), parent=pair)
    scene.add(fh.Rect(1, 1, "blue"), (-1.5, -1.2), parent=pair, blend="add")
    frame = scene.frame(0)
    # Where a pixel is nearly clear, its straight colour is mostly rounding.
    frame[..., :3] = frame[..., :3] * (frame[..., 3:] / 255)
    check(frame, "glow" if background else "glow-clear")


def test_moments_of_motion():
    scene = fh.Scene(SIZE, camera=fh.Camera((0, 0), 6))
    growing = scene.add(PythagorasTree(depth=5)).fit((-2, 1.4), 2)
    morphing = scene.add(ChaosGame()).fit((2, 1.4), 2.4)
    gliding = scene.add(Julia(max_iter=100)).fit((-2, -1.4), 2)
    fading = scene.add(fh.Circle(1, "gold"), (2, -1.4))
    scene.play(
        growing.grow(),
        morphing.morph(IFS(), fit=True),
        gliding.to(rotation=90),
        fading.morph(fh.Rect(3, 1, "teal"), fit=True),
    )
    check(scene.frame(0.45), "motion")
