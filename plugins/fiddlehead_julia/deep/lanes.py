"""Steps for a group of points that follow one reference orbit side by side, so that the arithmetic vectorises.

A point is z = Z + δ, where Z is on the reference. Then δ ← (Z + δ)^power − Z^power + δc, with nothing cancelled.
Offsets may be far smaller than floats go, so a group shares a scale: δ is w × 2^scale, and δc is d × 2^exponent.
The derivative of w by d is v.

The lanes' values lie in one flat array, in rows of ROW. With the distances between rows known, the compiler
need not fear that they overlap.
"""

import math
from typing import Any, NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_julia.bits import EXPONENT_BIAS, MANTISSA_BITS, exponent_of, log2, two_to
from fiddlehead_julia.deep.bla import SHORTEST
from fiddlehead_julia.kernels import VECTOR, Array, EscapeRule

LANES = 2048  # so many that the last few orbits of a group, which vectorise badly, are a small part of its work
ROW = LANES + 3 * VECTOR  # rows a power of two apart would evict each other
STRIDE = SHORTEST  # steps between looks at a point, which keeps a group at the places where BLAs start

# The rows that a lane takes with it. |dz/dz₁|² is GROWTH × 2^GROWTH_EXPONENT. SCALE is its own, while it waits.
WX, WY, VX, VY, DX, DY, STEPS, GROWTH, GROWTH_EXPONENT, NEAREST, OWNER, SCALE = range(0, 12 * ROW, ROW)
GATHERED_X, GATHERED_Y = 12 * ROW, 13 * ROW
KEPT_ROWS = 14
# The rows of one step: z; its power − 1; (z^power − Z^power) / δ; and what has befallen the lane.
ZX, ZY, LOWER_X, LOWER_Y, FACTOR_X, FACTOR_Y, EVENT = range(14 * ROW, 21 * ROW, ROW)
NEXT_X, NEXT_Y, LEAST_SIZE = FACTOR_X, FACTOR_Y, LOWER_X  # in a stride, which has no other use for those rows
SIZE = 21 * ROW
NOTHING, ESCAPED, STRAYED, CAUGHT, TIRED = 0.0, 1.0, 2.0, 3.0, 4.0  # the last has reached max_iter

LEAST_SCALE = -(2**24)  # an offset that a cycle has drawn in so far is as good as none
# An orbit is in a cycle's pull once |dz/dz₁| is under 2^−SURELY / steps². One that only lingers near a neutral
# cycle, as in the valleys, falls to about 1 / steps² before it leaves.
SURELY = 6


class Pulls(NamedTuple):
    """What δc adds to w and to v at a step, over d and over 1."""

    on_offset: float
    on_slope: float


@fh.kernel
def move(source: Array, lane: int, target: Array, to_lane: int) -> None:
    for row in range(KEPT_ROWS):
        target[np.uint64(row * ROW + to_lane)] = source[np.uint64(row * ROW + lane)]


@fh.kernel
def padded(count: int) -> int:
    """Spare lanes hold old points, and save a slow last loop."""
    padded = (count + VECTOR - 1) & -VECTOR
    return padded if padded < LANES else LANES


@fh.kernel
def stride(lanes: Array, count: int, orbit: Array, unit: float, pulls: Pulls, stray: float, rule: EscapeRule) -> None:
    """STRIDE steps of z² + c along plain points of the orbit, where δ is w × unit.

    A lane that anything would befall is left where it was, with an event, for `step` to see to.
    """
    limit, trap_x, trap_y, trap_size = rule.limit, rule.trap_center.real, rule.trap_center.imag, rule.trap_size
    for i in range(padded(count)):
        wx, wy, vx, vy, growth = lanes[WX + i], lanes[WY + i], lanes[VX + i], lanes[VY + i], lanes[GROWTH + i]
        dx, dy, size, calm = lanes[DX + i] * pulls.on_offset, lanes[DY + i] * pulls.on_offset, 0.0, True
        for k in range(STRIDE):
            here_x, here_y = orbit[k].x, orbit[k].y
            x, y = here_x + unit * wx, here_y + unit * wy
            size = x * x + y * y
            calm &= size >= stray * (here_x * here_x + here_y * here_y)
            calm &= (x - trap_x) * (x - trap_x) + (y - trap_y) * (y - trap_y) >= trap_size
            factor_x, factor_y, growth = x + here_x, y + here_y, growth * size
            wx, wy = factor_x * wx - factor_y * wy + dx, factor_x * wy + factor_y * wx + dy
            vx, vy = 2 * (x * vx - y * vy) + pulls.on_slope, 2 * (x * vy + y * vx)
        calm &= size <= limit
        lanes[WX + i], lanes[WY + i] = (wx if calm else lanes[WX + i]), (wy if calm else lanes[WY + i])
        lanes[VX + i], lanes[VY + i] = (vx if calm else lanes[VX + i]), (vy if calm else lanes[VY + i])
        lanes[GROWTH + i] = growth * 4.0**STRIDE if calm else lanes[GROWTH + i]
        lanes[STEPS + i] += STRIDE if calm else 0.0
        lanes[EVENT + i] = NOTHING if calm else STRAYED


@fh.kernel
def keep_gathered(lanes: Array, count: int) -> None:
    """What was gathered ahead of a stride, for the lanes that took it."""
    for i in range(padded(count)):
        calm, near = lanes[EVENT + i] == NOTHING, log2(lanes[LEAST_SIZE + i]) / 2
        lanes[GATHERED_X + i] = lanes[NEXT_X + i] if calm else lanes[GATHERED_X + i]
        lanes[GATHERED_Y + i] = lanes[NEXT_Y + i] if calm else lanes[GATHERED_Y + i]
        lanes[NEAREST + i] = near if calm & (near < lanes[NEAREST + i]) else lanes[NEAREST + i]


@fh.kernel
def look(lanes: Array, count: int, here: complex, unit: float, shift: int, nearest: float, rule: EscapeRule) -> bool:
    """Find z = (here + unit·w) × 2^shift, and whether anything befalls a lane there.

    It has strayed if |z|² is under `nearest`, in those units.
    """
    whole = two_to(shift)
    limit, trap_x, trap_y, trap_size = rule.limit, rule.trap_center.real, rule.trap_center.imag, rule.trap_size
    eventful = False
    for i in range(count if count < LANES else LANES):
        x, y = here.real + unit * lanes[WX + i], here.imag + unit * lanes[WY + i]
        size = x * x + y * y
        event = STRAYED if size < nearest else NOTHING
        event = CAUGHT if (x * whole - trap_x) ** 2 + (y * whole - trap_y) ** 2 < trap_size else event
        event = event if size * whole * whole <= limit else ESCAPED
        lanes[ZX + i], lanes[ZY + i], lanes[EVENT + i] = x, y, event
        eventful |= event != NOTHING
    return eventful


@fh.kernel
def note_nearest(lanes: Array, count: int, shift: int) -> None:
    """Count the z that `look` found among the approaches to 0."""
    for i in range(count if count < LANES else LANES):
        near = log2(lanes[ZX + i] ** 2 + lanes[ZY + i] ** 2) / 2 + shift
        lanes[NEAREST + i] = near if near < lanes[NEAREST + i] else lanes[NEAREST + i]


@fh.kernel
def step(lanes: Array, count: int, here: complex, shift: int, kept: float, pulls: Pulls, power: int) -> None:
    """One step of any power, from the z that `look` found. `kept` takes the old scale's products to the new one."""
    count, raised = count if count < LANES else LANES, here
    for i in range(count):
        lanes[LOWER_X + i], lanes[LOWER_Y + i] = lanes[ZX + i], lanes[ZY + i]
        lanes[FACTOR_X + i], lanes[FACTOR_Y + i] = lanes[ZX + i] + here.real, lanes[ZY + i] + here.imag
    for _ in range(power - 2):
        raised *= here
        for i in range(count):
            z = complex(lanes[ZX + i], lanes[ZY + i])
            lower = complex(lanes[LOWER_X + i], lanes[LOWER_Y + i]) * z
            factor = complex(lanes[FACTOR_X + i], lanes[FACTOR_Y + i]) * z + raised
            lanes[LOWER_X + i], lanes[LOWER_Y + i] = lower.real, lower.imag
            lanes[FACTOR_X + i], lanes[FACTOR_Y + i] = factor.real, factor.imag
    for i in range(count):
        lower = complex(power * lanes[LOWER_X + i], power * lanes[LOWER_Y + i])
        w = complex(lanes[FACTOR_X + i], lanes[FACTOR_Y + i]) * complex(lanes[WX + i], lanes[WY + i])
        v = lower * complex(lanes[VX + i], lanes[VY + i])
        lanes[WX + i] = kept * w.real + pulls.on_offset * lanes[DX + i]
        lanes[WY + i] = kept * w.imag + pulls.on_offset * lanes[DY + i]
        lanes[VX + i], lanes[VY + i] = kept * v.real + pulls.on_slope, kept * v.imag
        lanes[GROWTH + i] *= lower.real * lower.real + lower.imag * lower.imag
        lanes[GROWTH_EXPONENT + i] += 2 * shift * (power - 1)
        lanes[STEPS + i] += 1


@fh.kernel
def apply_bla(lanes: Array, count: int, bla: Any, steps: int, kept: float, pull: float) -> None:
    """Take the steps of a BLA. `kept` and `pull` take its two terms to the new scale."""
    a, b, growth, doublings = bla.a * kept, bla.b * pull, bla.a.real**2 + bla.a.imag**2, 2 * bla.a_exponent
    for i in range(padded(count)):
        w = a * complex(lanes[WX + i], lanes[WY + i]) + b * complex(lanes[DX + i], lanes[DY + i])
        v = a * complex(lanes[VX + i], lanes[VY + i]) + b
        lanes[WX + i], lanes[WY + i], lanes[VX + i], lanes[VY + i] = w.real, w.imag, v.real, v.imag
        lanes[GROWTH + i] *= growth
        lanes[GROWTH_EXPONENT + i] += doublings
        lanes[STEPS + i] += steps


@fh.kernel
def rescale(lanes: Array, first: int, stop: int, doublings: int) -> None:
    factor = two_to(doublings)
    for row in range(WX, VY + 1, ROW):
        for i in range(np.uint64(row + first), np.uint64(row + stop)):
            lanes[i] *= factor


@fh.kernel
def review(lanes: Array, count: int, max_iter: int, finds_cycles: bool) -> tuple[float, bool]:
    """Note the lanes that need go no further. Returns the largest |w|, roughly, and whether there are any."""
    largest, eventful, sureness = np.int64(0), False, 2.0 * SURELY if finds_cycles else math.inf
    for i in range(count if count < LANES else LANES):
        doublings = exponent_of(lanes[GROWTH + i])
        bits = np.float64(lanes[GROWTH + i]).view(np.int64) & (1 << MANTISSA_BITS) - 1 | EXPONENT_BIAS << MANTISSA_BITS
        lanes[GROWTH + i] = np.int64(bits).view(np.float64)
        lanes[GROWTH_EXPONENT + i] += np.int32(doublings)
        event = TIRED if lanes[STEPS + i] > max_iter else NOTHING
        caught = lanes[GROWTH_EXPONENT + i] < -sureness - 4 * np.int32(exponent_of(lanes[STEPS + i]) + 1)
        lanes[EVENT + i] = event = CAUGHT if caught else event
        eventful |= event != NOTHING
        size = np.float64(abs(lanes[WX + i]) + abs(lanes[WY + i])).view(np.int64)  # integers' maximum vectorises
        largest = size if size > largest else largest
    return np.int64(largest).view(np.float64), eventful
