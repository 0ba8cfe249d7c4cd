"""How soon a collage is found, and how well it covers its shape."""

import time
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

import fiddlehead as fh
from fiddlehead_ifs import Collage
from measure import row, seconds

SIDE = 1600  # pixels
NEAR = 8  # pixels, or half a per cent of the side
POINTS = 200_000
WORDS = ("CHAOS", "HELLO", "Fiddlehead", "A", "8", "I", "Hi", "HAPPY\nBIRTHDAY", "Supercalifragilistic")
SHAPES: dict[str, fh.Generator] = {
    **{word.replace("\n", " / "): fh.Text(word, bold=True) for word in WORDS},
    "fractal, not bold": fh.Text("fractal"),
    "z² + c": fh.Math("z^2 + c"),
    "disc": fh.Circle(),
    "hairline ring": fh.Circle(fill=None, stroke="white"),
    "square": fh.Rect(),
    "star": fh.Polygon([(1, 0.42)[k % 2] * 1j * np.exp(1j * np.pi * k / 5) for k in range(10)]),
}


class Fit(NamedTuple):
    covered: float  # the share of the shape's ink that lies within the convex hull of a copy
    on_shape: float  # the share of the attractor's points that lie near ink


def fit(collage: Collage, shape: fh.Generator) -> Fit:
    box = collage.bounds()
    height = 1.05 * max(box.width, box.height)
    scene = fh.Scene((SIDE, SIDE), background=None, camera=fh.Camera(box.center, height))
    scene.add(shape)
    ink = scene.frame()[::-1, :, 3] > 127

    def in_pixels(points: np.ndarray) -> np.ndarray:
        return np.asarray((points - box.center) * SIDE / height + SIDE / 2).astype(int)

    points, angles = collage.orbit(POINTS), np.linspace(0, 2 * np.pi, 64)
    hull = points[(points / [box.width, box.height] @ [np.cos(angles), np.sin(angles)]).argmax(axis=0)]
    hulls = Image.new("1", (SIDE, SIDE))
    for a, b, c, d, e, f, _ in collage.maps:
        ImageDraw.Draw(hulls).polygon(in_pixels(hull @ [[a, c], [b, d]] + [e, f]).ravel().tolist(), fill=1)
    near = np.array(Image.fromarray(ink).convert("L").filter(ImageFilter.MaxFilter(2 * NEAR + 1))) > 0
    x, y = in_pixels(points).T
    return Fit(float(np.array(hulls)[ink].mean()), float(near[y, x].mean()))


def search_time(shape: fh.Generator) -> float:
    """Processor seconds, for drawing the shape too. Only the first call for a shape searches."""
    start = time.process_time()
    Collage(shape)
    return time.process_time() - start


def measure() -> None:
    times = [search_time(shape) for shape in SHAPES.values()]
    row(f"Collage: slowest search of {len(times)}", seconds(max(times)), "1 s", max(times), 1, at_most=True)


if __name__ == "__main__":
    print("| Shape | Copies | Search | Covered | On the shape |\n|---|---|---|---|---|")
    for name, shape in SHAPES.items():
        taken, collage = search_time(shape), Collage(shape)
        covered, on_shape = fit(collage, shape)
        print(f"| {name} | {len(collage.maps)} | {taken:.2f} s | {covered:.0%} | {on_shape:.1%} |")
