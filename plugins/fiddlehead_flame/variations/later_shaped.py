"""Variations of Apophysis and JWildfire that draw no random numbers."""

import math

import numpy as np

import fiddlehead as fh
from fiddlehead import elementary
from fiddlehead_flame.variations.plane import norm, swapped, theta
from fiddlehead_flame.variations.shaped import curl

LEAST_ZOOM = 1e-6  # which the programs add in bwraps, where a divisor can vanish


@fh.inline_kernel
def _from_cell_middle(z: complex, size: float) -> complex:
    return z - complex(np.floor(z.real / size) + 0.5, np.floor(z.imag / size) + 0.5) * size


@fh.inline_kernel
def _bubble_radius(cellsize: float, space: float) -> float:
    return 0.5 * cellsize / (1 + space * space)


@fh.inline_kernel
def _is_in_bubble(z: complex, cellsize: float, space: float) -> bool:
    """Never, with a cell size of 0, for which the offset is NaN."""
    return norm(_from_cell_middle(z, cellsize)) <= _bubble_radius(cellsize, space) ** 2


@fh.inline_kernel
def _bubble_wrap(z: complex, cellsize: float, space: float, zoom: float, inner: float, outer: float) -> complex:
    """A disc in each square cell is zoomed, taken through `bubble`, fitted to the disc again, and twisted."""
    offset, size, gain = _from_cell_middle(z, cellsize), _bubble_radius(cellsize, space), zoom + LEAST_ZOOM
    rim = gain * size
    widest = 1.0 if rim > 2 else 4 * rim / (rim * rim + 4)
    in_unit_disc = offset * (4 * gain / widest / (gain * gain * norm(offset) + 4))
    twisted = in_unit_disc * elementary.cis(-(inner + (outer - inner) * norm(in_unit_disc)))
    return z - offset + size * twisted if _is_in_bubble(z, cellsize, space) else z


@fh.inline_kernel
def bwraps(
    z: complex, cellsize: float = 1, space: float = 0, gain: float = 1, inner_twist: float = 0, outer_twist: float = 0
) -> complex:
    """Apophysis 7X's. Its two kin differ only in what the gain is measured against."""
    zoom = gain * gain / (_bubble_radius(cellsize, space) + LEAST_ZOOM)
    return _bubble_wrap(z, cellsize, space, zoom, inner_twist, outer_twist)


@fh.inline_kernel
def bwraps2(
    z: complex, cellsize: float = 1, space: float = 0, gain: float = 2, inner_twist: float = 0, outer_twist: float = 0
) -> complex:
    return _bubble_wrap(z, cellsize, space, gain * gain / cellsize, inner_twist, outer_twist)


@fh.inline_kernel
def bwraps7(
    z: complex, cellsize: float = 1, space: float = 0, gain: float = 2, inner_twist: float = 0, outer_twist: float = 0
) -> complex:
    return _bubble_wrap(z, cellsize, space, gain * gain, inner_twist, outer_twist)


@fh.inline_kernel
def pre_bwraps(
    z: complex,
    weight: float,
    cellsize: float = 1,
    space: float = 0,
    gain: float = 1,
    inner_twist: float = 0,
    outer_twist: float = 0,
) -> complex:
    """Apophysis leaves the points between the bubbles unweighted."""
    scale = 1.0 if _is_in_bubble(z, cellsize, space) else 1 / weight
    return scale * bwraps(z, cellsize, space, gain, inner_twist, outer_twist)


post_bwraps = pre_bwraps


@fh.inline_kernel
def post_curl(z: complex, weight: float, c1: float = 0, c2: float = 0) -> complex:
    """In Apophysis and JWildfire the weight scales the parameters, and not the result."""
    return curl(z, weight * c1, weight * c2) * (1 / weight)


@fh.inline_kernel
def epispiral_wf(z: complex, waves: float = 4) -> complex:
    angle = theta(z)
    return swapped(elementary.cis(angle)) * (0.5 / elementary.cos(waves * angle))


@fh.inline_kernel
def _damped_wave(v: float, scale: float, phase: float, use_cos: float, damp: float) -> float:
    unit, damping = elementary.cis(phase), elementary.exp(damp)
    return damping * (v + damping * scale * (unit.real if np.rint(use_cos) == 1 else unit.imag))


@fh.inline_kernel
def waves2_wf(
    z: complex,
    scalex: float = 0.25,
    scaley: float = 0.5,
    freqx: float = math.pi / 2,
    freqy: float = math.pi / 4,
    use_cos_x: float = 1,
    use_cos_y: float = 0,
    dampx: float = 0,
    dampy: float = 0,
) -> complex:
    x, y = z.real, z.imag
    return complex(
        _damped_wave(x, scalex, freqx * y, use_cos_x, dampx), _damped_wave(y, scaley, freqy * x, use_cos_y, dampy)
    )


@fh.inline_kernel
def xheart(z: complex, angle: float = 0, ratio: float = 0) -> complex:
    """A tilted ellipse, whose left half is turned over."""
    oval = complex(4 * z.real, (6 + 2 * ratio) * z.imag) * (1 / (norm(z) + 4))
    tilted = oval * elementary.cis(math.pi / 8 * (2 + angle))
    return complex(tilted.real, tilted.imag if tilted.real > 0 else -tilted.imag)
