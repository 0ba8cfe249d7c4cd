"""A zoom that ends on the picture that it began with."""

import cmath
import math

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.attractor import Attractor
from fiddlehead_ifs.system import analyze

DEEP = 12  # frames across: from here on, only a piece's own neighbourhood decides its colours


def zoom_loop(scene: fh.Scene, node: fh.Node, index: int | None = None, repeats: int | None = None) -> fh.Tween:
    """Aim the camera at a map's fixed point, and return the tween that zooms in by that map.

    The map, counted from 0, must keep shapes; by default it is the likeliest that does. It is applied
    `repeats` times; by default, enough to magnify at least twice.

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
    count, (a, b, c, d) = len(system.maps), system.maps[:, :2, :2].reshape(-1, 4).T
    turns, mirrors = (a + d + 1j * (c - b)) / 2, (a - d + 1j * (c + b)) / 2
    scales, maps = np.abs(turns) + np.abs(mirrors), np.arange(count)
    again = system.chances[(maps * count + maps) % len(system.chances), maps]
    keeps_shapes = (np.minimum(np.abs(turns), np.abs(mirrors)) < 1e-6 * scales) & ~system.maps[:, 2].any(1)
    usable = np.flatnonzero(keeps_shapes & (scales < 1) & (again > 0)).tolist()
    if not usable or index not in (None, *usable):
        choice = f"these can: {', '.join(map(str, usable))}" if usable else "none here can"
        raise fh.FiddleheadError(f"zoom_loop needs a map that shrinks evenly and may follow itself; {choice}")
    index = max(usable, key=lambda m: analyze(system).chain.weights[m]) if index is None else index
    repeats = math.ceil(math.log(0.5) / math.log(scales[index]) - 1e-9) if repeats is None else repeats
    if not 1 <= repeats <= 10_000:
        raise fh.FiddleheadError(f"zoom_loop: repeats={repeats} must be from 1 to 10,000")
    mirrored = abs(mirrors[index]) > abs(turns[index])
    repeats += repeats % 2 * mirrored  # mirrored twice is upright

    # The frame must hold nothing but that map's own copy, or the end would lack what the start shows.
    fixed, box, points = (
        complex(*system.fixed_points()[index]),
        system.bounds(),
        system.orbit(32_768) @ [1, 1j],
    )
    size = math.hypot(box.width, box.height)
    clear = np.abs(points[system.choices(32_768) != index] - fixed).min(initial=size)
    diagonal = min(size / DEEP, max(clear, size / 1000)) * scales[index] ** (len(system.chances) > 1)
    origin, across, up = (complex(*node.to_world(fixed + step)) for step in (0j, 1, 1j))
    height = diagonal * abs(across - origin) * scene.size[1] / math.hypot(*scene.size)
    angle = 0 if mirrored else math.copysign(1, ((up - origin) / (across - origin)).imag) * cmath.phase(turns[index])

    # A fixed point is often a tip, so the frame leans towards the side on which the attractor lies.
    lean = (points - fixed).mean() / np.abs(points - fixed).mean() * (across - origin) / abs(across - origin)
    lean *= cmath.rect(1, angle * math.log(diagonal / size, scales[index])) * (not mirrored)
    lean = 0.36 * height * complex(lean.real * scene.size[0] / scene.size[1], lean.imag)
    spiral = repeats * complex(math.log(scales[index]), angle)
    scene.camera.set(center=origin + lean, height=height, rotation=0)
    zoom = scene.camera.to(height=height * math.exp(spiral.real), rotation=math.degrees(spiral.imag))
    follow = scene.camera.along(lambda part: origin + lean * cmath.exp(spiral * part))
    return fh.stagger(zoom, follow, lag=0).timed(ease="linear")
