"""Takes a group of points through a series. Its lanes hold z itself, each at its own scale, like those that wait."""

from typing import Any

import numpy as np

import fiddlehead as fh
from fiddlehead_julia.bits import log2, two_to
from fiddlehead_julia.deep.lanes import (
    DX,
    DY,
    EVENT,
    FACTOR_X,
    FACTOR_Y,
    GROWTH,
    GROWTH_EXPONENT,
    LANES,
    LOWER_X,
    LOWER_Y,
    NOTHING,
    SCALE,
    STEPS,
    STRAYED,
    VX,
    VY,
    WX,
    WY,
    ZX,
    ZY,
    padded,
)
from fiddlehead_julia.deep.series import DEGREE, SIDE, SeriesTable, c_radius_for
from fiddlehead_julia.kernels import Array

DZ_X, DZ_Y, U_SIZE, GAIN = FACTOR_X, FACTOR_Y, LOWER_X, LOWER_Y  # a series has no other use for those rows
REACH = 1.001  # |U|² at the rim of a series' disc, with room for rounding
NONE_ABOVE = 2**30


@fh.kernel
def are_in_disc(lanes: Array, count: int, table: SeriesTable, exponent: int) -> bool:
    origin, unit, within = table.origin, two_to(exponent - table.exponent), True
    for i in range(count if count < LANES else LANES):
        x, y = (lanes[DX + i] - origin.real) * unit, (lanes[DY + i] - origin.imag) * unit
        within &= (x * x + y * y) ** 2 <= REACH
    return within


@fh.inline_kernel
def _coefficient(terms: Array, i: int, c: complex) -> complex:
    """That of Uⁱ in a series, for one C."""
    total: complex = terms[i * SIDE + DEGREE - i]
    for j in range(DEGREE - i - 1, -1, -1):
        total = total * c + terms[i * SIDE + j]
    return total


@fh.inline_kernel
def _horner(value: complex, slope: complex, u: complex, coefficient: complex) -> tuple[complex, complex]:
    return value * u + coefficient, slope * u + value


@fh.kernel
def apply(lanes: Array, count: int, series: Any, table: SeriesTable, exponent: int) -> bool:
    """From near 0 to the end of a series, where δc is d × 2^exponent.

    A lane for which it does not hold is left where it was, with an event. Returns whether there are any.
    GROWTH is kept one step ahead, since it is least there. Horner's rule is written out, or it would not vectorise.
    """
    terms, end, steps, scale, radius = series.terms, series.end, series.steps, series.scale, series.radius
    pull, origin, eventful = two_to(exponent - radius), table.origin, False
    c_radius = c_radius_for(radius, table.exponent)
    c_pull, c_to_u, least = two_to(exponent - c_radius), two_to(c_radius - radius), series.least**2
    for i in range(padded(count)):
        w, v = complex(lanes[WX + i], lanes[WY + i]), complex(lanes[VX + i], lanes[VY + i])
        unit = two_to(2 * np.int64(np.int32(lanes[SCALE + i])) - radius)
        c = complex((lanes[DX + i] - origin.real) * c_pull, (lanes[DY + i] - origin.imag) * c_pull)
        scaled = complex(w.real * unit, w.imag * unit)
        u, du = scaled * w + complex(c.real * c_to_u, c.imag * c_to_u), (scaled + scaled) * v + pull
        value, slope = terms[DEGREE * SIDE] * u + _coefficient(terms, 7, c), terms[DEGREE * SIDE]
        value, slope = _horner(value, slope, u, _coefficient(terms, 6, c))
        value, slope = _horner(value, slope, u, _coefficient(terms, 5, c))
        value, slope = _horner(value, slope, u, _coefficient(terms, 4, c))
        value, slope = _horner(value, slope, u, _coefficient(terms, 3, c))
        value, slope = _horner(value, slope, u, _coefficient(terms, 2, c))
        value, slope = _horner(value, slope, u, _coefficient(terms, 1, c))
        value, slope = _horner(value, slope, u, _coefficient(terms, 0, c))
        # The slope by C only tells the distance to the set, for which the terms up to the third degree are enough.
        by_c = (terms[2 * SIDE + 1] * u + terms[SIDE + 2] * (c + c) + terms[SIDE + 1]) * u
        by_c += (terms[3] * (c + c + c) + (terms[2] + terms[2])) * c + terms[1]
        z, dz = end + value, slope * du + complex(by_c.real * c_pull, by_c.imag * c_pull)
        lanes[ZX + i], lanes[ZY + i], lanes[DZ_X + i], lanes[DZ_Y + i] = z.real, z.imag, dz.real, dz.imag
        lanes[U_SIZE + i] = u.real * u.real + u.imag * u.imag
        lanes[GAIN + i] = 4 * (z.real * z.real + z.imag * z.imag) * (slope.real * slope.real + slope.imag * slope.imag)
    for i in range(count if count < LANES else LANES):  # apart, or the compiler would put all that under the condition
        holds = (lanes[U_SIZE + i] <= REACH) & (lanes[U_SIZE + i] >= least)
        lanes[WX + i], lanes[WY + i] = (
            (lanes[ZX + i] if holds else lanes[WX + i]),
            (lanes[ZY + i] if holds else lanes[WY + i]),
        )
        lanes[VX + i] = lanes[DZ_X + i] if holds else lanes[VX + i]
        lanes[VY + i] = lanes[DZ_Y + i] if holds else lanes[VY + i]
        lanes[GROWTH + i] *= lanes[GAIN + i] if holds else 1.0
        lanes[GROWTH_EXPONENT + i] += 2.0 * (2 * scale - radius) if holds else 0.0
        lanes[STEPS + i] += float(steps) if holds else 0.0
        lanes[SCALE + i] = float(scale) if holds else lanes[SCALE + i]
        lanes[EVENT + i] = NOTHING if holds else STRAYED
        eventful |= not holds
    return eventful


@fh.kernel
def choose(lanes: Array, count: int, least: float, radius: float) -> float:
    """Give an event to the lanes whose log₂|z²| is in a range. Returns the least of those above it, roughly."""
    lowest = np.int32(NONE_ABOVE)
    for i in range(count if count < LANES else LANES):
        size = log2(lanes[WX + i] ** 2 + lanes[WY + i] ** 2) + 2 * lanes[SCALE + i]
        lanes[EVENT + i] = STRAYED if (size >= least) & (size < radius) else NOTHING
        above = np.int32(np.floor(size)) if size >= radius else np.int32(NONE_ABOVE)
        lowest = above if above < lowest else lowest
    return float(lowest)


@fh.kernel
def take_back_growth(lanes: Array, count: int) -> None:
    """Undo the step by which `apply` keeps it ahead."""
    for i in range(count if count < LANES else LANES):
        lanes[GROWTH + i] /= 4 * (lanes[WX + i] ** 2 + lanes[WY + i] ** 2)
        lanes[GROWTH_EXPONENT + i] -= 2 * lanes[SCALE + i]
