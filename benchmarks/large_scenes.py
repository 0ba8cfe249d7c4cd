"""Scenes that grow tenfold in one way at a time. As a script, it has the movies whose memory is measured."""

import itertools
import math

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs import IFS

FRAMES = 5  # drawn of each scene, spread over its time
_SEEDS = itertools.count()  # so that no timing finds an outline that an earlier one has kept


def places(count: int) -> np.ndarray:
    """Points spread evenly over a frame 16 wide and 9 high."""
    return (np.random.default_rng(0).random((count, 2)) - 0.5) * (15, 8)


def staggered_dots(count: int) -> fh.Scene:
    scene = fh.Scene((64, 36))
    dots = [scene.add(fh.Circle(0.1), place) for place in places(count)]
    scene.play(fh.stagger([dot.to(position=(0, 0)) for dot in dots], lag=0.1))
    return scene


def many_plays(count: int) -> fh.Scene:
    scene = fh.Scene((64, 36))
    dot = scene.add(fh.Circle())
    for number, place in enumerate(places(count)):
        scene.play(dot.to(position=place, radius=1 + number % 2), duration=0.1)
    return scene


def joined(count: int, size: tuple[int, int] = (64, 36)) -> fh.Scene:
    """Parts of two seconds, each with a subtitle, and a transition between every two."""
    parts: list[fh.Scene | fh.Transition] = []
    for number, transition in zip(range(count), itertools.cycle([fh.Fade(0.5), fh.Wipe(0.5), fh.Push(0.5)])):
        scene = fh.Scene(size)
        scene.say(f"Part {number}", 1, at=0.5)
        scene.play(scene.add(IFS(preset="dragon", seed=number)).grow(), duration=2)
        parts += [scene, transition]
    return fh.join(parts)


def _blobs(count: int, seed: int) -> str:
    """Path data for that many small contours, on a grid."""
    side, random = math.ceil(math.sqrt(count)), np.random.default_rng(seed)
    corners = (divmod(number, side) for number in range(count))
    return " ".join(f"M{x} {y} c{random.uniform(0.2, 0.9):.2f} 0 .9 .4 .7 .7 s-.7 .2 -.7 -.7z" for x, y in corners)


def loaded_contours(count: int) -> fh.Scene:
    side, blobs = math.ceil(math.sqrt(count)), _blobs(count, next(_SEEDS)).split("M")[1:]
    paths = "".join(f'<path d="M{blob}" fill="teal"/>' for blob in blobs)
    scene = fh.Scene((640, 360))
    scene.add(fh.SVG(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {side} {side}">{paths}</svg>'.encode()))
    return scene


def traced_contours(count: int) -> fh.Scene:
    scene = fh.Scene((640, 360))
    scene.play(scene.add(fh.Path(_blobs(count, next(_SEEDS)))).trace())
    return scene


def morphed_contours(count: int) -> fh.Scene:
    scene, (old, new) = fh.Scene((640, 360)), (fh.Path(_blobs(each, next(_SEEDS))) for each in (count, count * 3 // 4))
    scene.play(scene.add(old).morph(new, by="outline", fit=True))
    return scene


def glowing_dots(count: int) -> fh.Scene:
    scene = fh.Scene(camera=fh.Camera((0, 0), 9))
    for place in places(count):
        scene.add(fh.Circle(0.05, "gold"), place, glow=2)
    scene.play(scene.add(fh.Circle(0.2)).to(position=(4, 0)))
    return scene


def growing_line(count: int) -> fh.Scene:
    scene, along = fh.Scene(), np.linspace(0, 1, count)
    scene.play(scene.add(fh.Line(along * np.exp(200j * along))).grow())
    return scene


def recolored_dragons(count: int) -> fh.Scene:
    scene = fh.Scene()
    dragons = [scene.add(IFS(preset="dragon", seed=number), rotation=number) for number in range(count)]
    scene.play([dragon.to(palette="ember") for dragon in dragons])
    return scene


class Segments(fh.Generator):
    """Short strokes, each of its own colour: as lines, or as thin rectangles."""

    count: int
    as_polygons: bool = False

    def bounds(self) -> fh.Box:
        return fh.Box(-8, -4.5, 8, 4.5)

    def draw(self, canvas: fh.Canvas) -> None:
        starts, tints = places(self.count) @ [1, 1j], np.random.default_rng(1).random(self.count)
        steps = 0.2 * np.exp(2j * np.pi * tints)
        if self.as_polygons:
            half_width = 1.5j * canvas.line_unit / 0.2
            corners = np.array([-half_width, 1 - half_width, 1 + half_width, half_width])
            canvas.polygons(starts[:, None] + steps[:, None] * corners, "prism", tint=tints)
        else:
            canvas.lines(np.column_stack([starts, starts + steps]), "prism", tint=tints)


def scrub(scene: fh.Scene) -> None:
    for time in np.linspace(0, scene.duration, FRAMES):
        scene.frame(time)


if __name__ == "__scene__":
    line, dots = growing_line(100_000), glowing_dots(70)
