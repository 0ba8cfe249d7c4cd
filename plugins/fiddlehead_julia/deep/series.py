"""Series approximation for z² + c: the steps from the start of the reference, as a polynomial in two offsets.

A point near 0 is at Z₁ + u after one step, with u = z² + δc. At place n it is at Zₙ + Σ aᵢⱼ·uⁱ·δcʲ. Unlike a BLA, that
holds until the offset is a good part of Z. Where n is the period of a minibrot, the point is then near 0 again, so one
polynomial takes it round the whole cycle, time after time.

The further the place, the smaller the radius within which u must lie. A table has the longest series for each radius.
"""

import math
from typing import Any, NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_julia.bits import exponent_of, log2, two_to
from fiddlehead_julia.deep import bla
from fiddlehead_julia.deep.reference import LAST
from fiddlehead_julia.kernels import Array

DEGREE = 8
SIDE = DEGREE + 1  # aᵢⱼ is `terms[i * SIDE + j]`
SHORTEST = 12  # steps in a series; fewer are as quickly taken one by one

# All of these are in doublings.
FIRST_RADIUS = -2
TRUNCATION = -29  # the terms of the highest degree, beside those of the first; what is left out is smaller still
CLEARANCE = -3  # an offset beside the Z that it is to be squared with, so that the polynomial never folds
BLA_MARGIN = 10  # within a BLA's radius, where it neglects no more than the series does
RESOLUTION = -10  # an offset beside the Z that it is added to at the end, under which rounding would start to show
WIDEST_RANGE = 200  # of the offsets that one series serves, so that their squares are still floats
WIDEST_RATIO = 64  # between the radii of u and of δc

# No series is to be expected from a reference that has gone so much further than the last one, in a cycle.
STALL_FACTOR, STALL_STEPS = 8, 1024

# After `steps`, z = (end + Σ terms·Uⁱ·Cʲ) × 2^scale, where u is U × 2^radius, and δc is C × 2^c_radius_for(radius).
# It holds for |U| from `least` to 1.
SERIES = np.dtype(
    [
        ("terms", complex, SIDE * SIDE),
        ("end", complex),
        ("steps", int),
        ("scale", int),
        ("radius", int),
        ("least", float),
    ],
    align=True,
)


class SeriesTable(NamedTuple):
    """The series that hold for a disc, with the longest last."""

    entries: Array
    origin: complex = 0j  # the reference's c, in the units of the points
    exponent: int = 0  # the disc's


NO_SERIES = SeriesTable(np.empty(0, SERIES))


class Expansion(NamedTuple):
    entries: Array
    is_complete: bool  # whether a longer orbit would add none


@fh.kernel
def _size(terms: Array, degree: int) -> float:
    """A bound on the sum of the terms of one degree."""
    size = 0.0
    for i in range(degree + 1):
        size += abs(terms[i * SIDE + degree - i].real) + abs(terms[i * SIDE + degree - i].imag)
    return size


@fh.kernel
def c_radius_for(radius: int, exponent: int) -> int:
    """The disc's own; or a larger one, as long as the terms in δc would otherwise be too small for floats."""
    return max(exponent, radius - WIDEST_RATIO)


@fh.kernel
def _normalize(terms: Array, shrinking: int, c_shrinking: int) -> int:
    """Shrink the radii, and bring the terms of the first degree near to 1. Returns what that adds to the scale."""
    doublings = exponent_of(abs(terms[SIDE]) * two_to(-shrinking) + abs(terms[1]) * two_to(-c_shrinking))
    for i in range(SIDE):
        for j in range(SIDE - i):
            terms[i * SIDE + j] *= two_to(-doublings - shrinking * i - c_shrinking * j)
    return doublings


@fh.kernel
def _step(terms: Array, twice_z: complex, unit: float, out: Array) -> None:
    """out = twice_z·S + unit·S², without the terms past DEGREE."""
    for k in range(len(terms)):
        out[k] = twice_z * terms[k]
    for i in range(SIDE if unit else 0):
        for j in range(1 if i == 0 else 0, SIDE - i):
            factor = unit * terms[i * SIDE + j]
            for k in range(SIDE - i - j):
                source, target = terms[k * SIDE :], out[(i + k) * SIDE + j :]
                for m in range(SIDE - i - j - k):
                    target[m] += factor * source[m]


@fh.kernel
def _shrinking(terms: Array, scale: int, point: Any) -> int:
    """The doublings by which the offsets must shrink to stay clear of 0, and of the escape radius."""
    size = abs(complex(point.x, point.y))
    room = min(log2(size) + point.exponent + CLEARANCE, log2(max(2 - size * two_to(point.exponent), 0.0)))
    return min(max(math.ceil(scale + log2(_size(terms, 1)) - room), 0), WIDEST_RANGE)


@fh.kernel
def _record(entry: Any, terms: Array, point: Any, steps: int, scale: int, radius: int, exponent: int) -> None:
    for k in range(len(terms)):
        entry.terms[k] = terms[k]
    entry.end = complex(point.x, point.y) * two_to(point.exponent - scale)
    entry.steps, entry.scale, entry.radius = steps, scale, radius
    finest = max(abs(entry.end) * 2.0**RESOLUTION, 2.0 ** (RESOLUTION - WIDEST_RANGE))
    by_disc = abs(terms[1]) * two_to(exponent - c_radius_for(radius, exponent))
    entry.least = 0.0 if by_disc >= finest else finest / abs(terms[SIDE])


@fh.kernel
def _expand(orbit: Array, blas: bla.BlaTable, exponent: int, entries: Array) -> tuple[int, bool]:
    """Follow the orbit, and note the series wherever the next step needs a smaller radius. Returns their number."""
    terms, following = np.zeros(SIDE * SIDE, np.complex128), np.zeros(SIDE * SIDE, np.complex128)
    terms[SIDE] = 1
    place, radius, scale, count, last_shrunk = 1, FIRST_RADIUS, FIRST_RADIUS, 0, 0
    while radius >= exponent and place < STALL_FACTOR * last_shrunk + STALL_STEPS:
        point, c_radius = orbit[place], c_radius_for(radius, exponent)
        if point.plain_ahead == LAST:
            return count, False
        level = bla.longest(blas, place, float(scale + 1 + BLA_MARGIN), float(c_radius + BLA_MARGIN))
        if level >= 0:
            steps, shrinking = bla.SHORTEST << level, 0
            entry = blas.entries[blas.starts[level] + (place - 1) // steps]
            new_scale = max(entry.a_exponent + scale, entry.b_exponent + c_radius)
            _step(terms, entry.a * two_to(entry.a_exponent + scale - new_scale), 0.0, following)
            following[1] += entry.b * two_to(entry.b_exponent + c_radius - new_scale)
        else:
            z, steps, shrinking = complex(point.x, point.y), 1, _shrinking(terms, scale, point)
            product_scale: int = scale + point.exponent
            new_scale = max(product_scale + exponent_of(abs(z)), c_radius)
            if not shrinking:
                _step(terms, 2 * z * two_to(product_scale - new_scale), two_to(2 * scale - new_scale), following)
                following[1] += two_to(c_radius - new_scale)
                shrinking = int(_size(following, DEGREE) > 2.0**TRUNCATION * _size(following, 1))
        if shrinking:
            is_covered = place == last_shrunk and count and entries[count - 1].radius - radius < WIDEST_RANGE
            if place >= SHORTEST and not is_covered:
                _record(entries[count], terms, point, place, scale, radius, exponent)
                count += entries[count].least < 1
            radius, last_shrunk = radius - shrinking, place
            scale += _normalize(terms, shrinking, c_radius - c_radius_for(radius, exponent))
        else:
            terms, following, place = following, terms, place + steps
            scale = new_scale + _normalize(terms, 0, 0)
    return count, True


def expand(orbit: Array, blas: bla.BlaTable, exponent: int) -> Expansion:
    """The series along an orbit of 0, for a disc of radius 2^exponent around its c."""
    entries = np.empty(max(FIRST_RADIUS - exponent + 1, 0), SERIES)
    count, is_complete = _expand(orbit, blas, exponent, entries)
    resolves_disc = count and entries[count - 1]["least"] == 0  # as it may not, if the orbit was too short
    return Expansion(entries[: count if resolves_disc else 0].copy(), is_complete)
