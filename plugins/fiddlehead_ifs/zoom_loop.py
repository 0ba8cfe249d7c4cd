"""A zoom that ends on the picture that it began with."""

import cmath
import math
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.attractor import Attractor
from fiddlehead_ifs.collage.collage import Collage, central_map
from fiddlehead_ifs.iteration.extent import SAMPLE
from fiddlehead_ifs.iteration.kernels import Array
from fiddlehead_ifs.iteration.system import System, analyze
from fiddlehead_ifs.maps import complex_form

# The attractor's size at the start, in frames.
DEEP = 12  # at least: from here on, only a piece's own neighbourhood decides its colours
DEEPEST = 1000  # at most: where other copies overlap the fixed point, no depth would be clear of them

LEAN = 0.36  # the fixed point's greatest distance from the frame's centre, in frames; at 0.5 it would be on the edge
MOST_REPEATS = 10_000


class Similarity(NamedTuple):
    """A map that keeps shapes."""

    number: int
    scale: float
    angle: float  # radians
    mirrored: bool


def zoom_loop(scene: fh.Scene, node: fh.Node, index: int | None = None, repeats: int | None = None) -> fh.Tween:
    """Aim the camera at a map's fixed point, and return the tween that zooms in by that map.

    The map, counted from 0, must keep shapes; by default it is the likeliest that does. It is applied
    `repeats` times; by default, enough to magnify at least twice.

    A `Collage` is zoomed into an upright copy near its middle. Once the scene has begun, that zoom starts
    from the view that the camera has, and a second call carries it on.

    >>> from fiddlehead_ifs import IFS
    >>> scene = fh.Scene(loop=True)
    >>> scene.play(zoom_loop(scene, scene.add(IFS(preset="sierpinski"))), duration=3)
    >>> round(scene.camera.at(0).height / scene.camera.at(3).height, 9)
    2.0
    """
    attractor = node.at(scene.duration)
    if not isinstance(attractor, Attractor) or attractor.system().script is not None:
        raise fh.FiddleheadError("zoom_loop needs the node of an IFS or of a random chaos game")
    system = attractor.system()
    if index is None and isinstance(attractor, Collage):
        index = central_map(attractor)
    similarity = _choose_map(system, index)
    repeats = _count_repeats(similarity, repeats)

    # In the attractor's coordinates, as complex numbers.
    fixed = complex(*system.fixed_points()[similarity.number])
    offsets = system.orbit(SAMPLE) @ [1, 1j] - fixed
    box = system.bounds()
    size = math.hypot(box.width, box.height)
    diagonal = _first_diagonal(system, similarity, offsets, size)

    # In the world, where the node may be moved, scaled, turned and mirrored.
    origin = complex(*node.to_world(fixed))
    x_axis = complex(*node.to_world(fixed + 1)) - origin
    y_axis = complex(*node.to_world(fixed + 1j)) - origin
    handedness = math.copysign(1, (y_axis / x_axis).imag)
    angle = 0 if similarity.mirrored else handedness * similarity.angle
    columns, rows = scene.size
    height = diagonal * abs(x_axis) * rows / math.hypot(columns, rows)

    spiral = repeats * complex(math.log(similarity.scale), angle)  # the logarithm of the whole zoom and turn
    if isinstance(attractor, Collage):
        if not scene.now:
            _start_deep(scene, origin, spiral / repeats, height)
        return _zoom_on(scene, origin, spiral)

    # A fixed point is often a tip, so the frame leans towards the side on which the attractor lies.
    lean = 0j
    if not similarity.mirrored:
        side = offsets.mean() / np.abs(offsets).mean() * x_axis / abs(x_axis)
        levels_down = math.log(diagonal / size, similarity.scale)
        side *= cmath.rect(1, angle * levels_down)
        lean = LEAN * height * complex(side.real * columns / rows, side.imag)

    scene.camera.set(center=origin + lean, height=height, rotation=0)
    zoom = scene.camera.to(height=height * math.exp(spiral.real), rotation=math.degrees(spiral.imag))
    follow = scene.camera.along(lambda part: origin + lean * cmath.exp(spiral * part))
    return fh.stagger(zoom, follow, lag=0).timed(ease="linear")


def _lean(scene: fh.Scene, origin: complex) -> complex | None:
    """The way from a point to the middle of the camera's view; None if the point is out of sight."""
    view, (columns, rows) = scene.camera.at(scene.now), scene.size
    lean = complex(*view.center) - origin
    on_screen = lean * cmath.rect(2 / float(view.height), -math.radians(view.rotation))
    return lean if abs(on_screen.real) <= columns / rows and abs(on_screen.imag) <= 1 else None


def _start_deep(scene: fh.Scene, origin: complex, step: complex, greatest_height: float) -> None:
    """Frame a small copy as the camera framed the whole. `step` is the logarithm of the map's zoom and turn."""
    view, lean = scene.camera.at(scene.now), _lean(scene, origin) or 0j
    spiral = step * max(0, math.ceil(math.log(greatest_height / float(view.height)) / step.real))
    scene.camera.set(
        center=origin + lean * cmath.exp(spiral),
        height=float(view.height) * math.exp(spiral.real),
        rotation=view.rotation + math.degrees(spiral.imag),
    )


def _zoom_on(scene: fh.Scene, origin: complex, spiral: complex) -> fh.Tween:
    """From the camera's view, about a point. One that is out of sight is brought to the middle on the way."""
    camera, view, lean = scene.camera, scene.camera.at(scene.now), _lean(scene, origin)
    factor = math.exp(-spiral.real)
    if lean is None:
        tweens = [camera.zoom(factor), camera.to(center=origin)]
    elif spiral.imag:
        tweens = [camera.zoom(factor), camera.along(lambda part: origin + lean * cmath.exp(spiral * part))]
    else:  # this names no view, so it still joins on if later lines of the script change the automatic framing
        tweens = [camera.zoom(factor, target=origin)]
    if spiral.imag:
        tweens.append(camera.to(rotation=view.rotation + math.degrees(spiral.imag)))
    return fh.stagger(tweens, lag=0).timed(ease="linear")


def _choose_map(system: System, index: int | None) -> Similarity:
    """The map that was asked for, or else the likeliest of those that can make a loop."""
    chain = analyze(system).chain
    form = complex_form(system.maps)
    turning, mirroring = np.abs(form.alpha), np.abs(form.beta)
    scales = turning + mirroring
    keeps_shapes = np.minimum(turning, mirroring) < 1e-6 * scales
    is_flat = ~system.maps[:, 2].any(axis=1)
    numbers = np.arange(chain.map_count)
    state_after_twice = (numbers * chain.map_count + numbers) % chain.state_count
    may_repeat = chain.chances[state_after_twice, numbers] > 0

    usable = np.flatnonzero(keeps_shapes & is_flat & (scales < 1) & may_repeat).tolist()
    if not usable or (index is not None and index not in usable):
        choice = f"these can: {', '.join(map(str, usable))}" if usable else "none here can"
        raise fh.FiddleheadError(f"zoom_loop needs a map that shrinks evenly and may follow itself; {choice}")
    if index is None:
        index = max(usable, key=lambda number: chain.weights[number])
    mirrored = bool(mirroring[index] > turning[index])
    return Similarity(index, scales[index], cmath.phase(form.alpha[index]), mirrored)


def _count_repeats(similarity: Similarity, repeats: int | None) -> int:
    if repeats is None:
        repeats = math.ceil(math.log(0.5) / math.log(similarity.scale) - 1e-9)
    if not 1 <= repeats <= MOST_REPEATS:
        raise fh.FiddleheadError(f"zoom_loop: repeats={repeats} must be from 1 to {MOST_REPEATS:,}")
    if similarity.mirrored:
        repeats += repeats % 2  # mirrored twice is upright
    return repeats


def _first_diagonal(system: System, similarity: Similarity, offsets: Array, size: float) -> float:
    """The diagonal of the first frame, given the sample's offsets from the fixed point and the attractor's size.

    The frame must hold nothing but the map's own copy, or the end would lack what the start shows.
    """
    in_other_copies = system.choices(SAMPLE) != similarity.number
    clearance: float = np.abs(offsets[in_other_copies]).min(initial=size)
    diagonal = min(size / DEEP, max(clearance, size / DEEPEST))
    if analyze(system).chain.order > 0:  # under a rule, the copies are alike only from one level further down
        diagonal *= similarity.scale
    return diagonal
