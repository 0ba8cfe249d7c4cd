"""The full escape-time loop: any power and any depth, with the derivative, patterns and a test for the inside.

Points follow a reference orbit as one group, skipping steps where they can. One that comes far nearer to 0 than the
reference does, or outlasts it, waits; and those that wait later start as a new group on the orbit of 0. So one
reference serves without glitches. Series, where there are any, take the points most of the way before that.
Where float64 is enough, the reference is 0 throughout.
"""

import math
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_julia import kernels
from fiddlehead_julia.bits import exponent_of, log2, two_to
from fiddlehead_julia.deep import bla, lanes, series_lanes
from fiddlehead_julia.deep.addresses import call_at, read_at
from fiddlehead_julia.deep.lanes import EVENT, LANES, NOTHING, SCALE, STRIDE, WX, WY, Pulls
from fiddlehead_julia.deep.reference import LAST
from fiddlehead_julia.deep.series import NO_SERIES, SeriesTable
from fiddlehead_julia.kernels import Array, EscapeRule

DRIFT = 60  # doublings by which a group's offsets may grow or shrink before they are scaled again
KINSHIP = 12  # doublings between the offsets of one group; a far smaller one would miss its BLAs
SPREAD = 300  # doublings by which a step may leave one offset under another; any more, and it might be lost
LOOPS = 0, 0  # the type of the addresses that a `Gatherer` starts with


class ReferenceOrbit(NamedTuple):
    orbit: Array  # of reference.POINT
    table: bla.BlaTable


class References(NamedTuple):
    """What it takes to iterate the points center + (x, y) × 2^exponent."""

    own: ReferenceOrbit  # the centre's orbit
    restart: ReferenceOrbit  # the orbit of 0, which for the Mandelbrot set is the same
    exponent: int
    stray: float  # |z|² over |Z|², under which an offset is mostly cancelled
    is_zero: bool  # whether the reference is 0 throughout, and the points are plain coordinates
    series: SeriesTable = NO_SERIES


class Workspace(NamedTuple):
    """A batch's arrays of lanes, and its results."""

    waiting: Array
    waiting_count: Array  # of one number
    out: Array


@fh.kernel
def _pulls(scale: int, rule: EscapeRule, references: References) -> Pulls:
    pull = two_to(references.exponent - scale) if rule.mandelbrot else 0.0
    return Pulls(1.0 if references.is_zero else pull, pull)


@fh.kernel
def _settle(group: Array, count: int, scale: int, shift: int, exponent: int, work: Workspace) -> int:
    """Take out the lanes that have an event: to wait, or with their results. Returns the number left."""
    out, i = work.out, count
    while i:
        i -= 1
        event = group[np.uint64(EVENT + i)]
        if event == NOTHING:
            continue
        x, y = group[lanes.ZX + i], group[lanes.ZY + i]
        if event == lanes.STRAYED:
            lanes.rescale(group, i, i + 1, scale - shift)
            group[WX + i], group[WY + i], group[SCALE + i] = x, y, shift
            lanes.move(group, i, work.waiting, work.waiting_count[0])
            work.waiting_count[0] += 1
        else:
            owner, x, y = np.uint32(group[lanes.OWNER + i]), x * two_to(shift), y * two_to(shift)
            size = kernels.INSIDE if event == lanes.CAUGHT else kernels.UNDECIDED
            out[kernels.COUNT, owner] = group[lanes.STEPS + i]
            out[kernels.FINAL_SIZE, owner] = x * x + y * y if event == lanes.ESCAPED else size
            out[kernels.FINAL_X, owner], out[kernels.FINAL_Y, owner] = x, y
            out[kernels.SLOPE_X, owner], out[kernels.SLOPE_Y, owner] = group[lanes.VX + i], group[lanes.VY + i]
            out[kernels.SLOPE_EXPONENT, owner] = scale - exponent
            out[kernels.GATHERED_X, owner] = group[lanes.GATHERED_X + i]
            out[kernels.GATHERED_Y, owner] = group[lanes.GATHERED_Y + i]
            out[kernels.NEAREST, owner] = group[lanes.NEAREST + i]
        count -= 1
        lanes.move(group, count, group, i)
    return count


@fh.kernel
def _watched_step(
    group: Array,
    count: int,
    orbit: Array,
    place: int,
    scale: int,
    least: float,
    rule: EscapeRule,
    references: References,
    work: Workspace,
) -> tuple[int, int]:
    """One step, with a look at every lane. A z under `least`, at the group's scale, has strayed.

    Returns the number of lanes left, and the new scale.
    """
    point = orbit[place]
    shift = np.int64(max(point.exponent, scale) if point.exponent else 0)  # z is reckoned in units of 2 to this
    here = complex(point.x, point.y) * two_to(point.exponent - shift)
    unit = two_to(scale - shift)
    nearest = max(references.stray * (here.real * here.real + here.imag * here.imag), (least * unit) ** 2)
    nearest = math.inf if point.plain_ahead == LAST else nearest
    if lanes.look(group, count, here, unit, shift, nearest, rule):
        count = _settle(group, count, scale, shift, references.exponent, work)
        lanes.look(group, count, here, unit, shift, nearest, rule)  # for the lanes that were moved
    natural = scale + shift * (rule.power - 1)
    new_scale: int = max(natural, references.exponent if rule.mandelbrot else lanes.LEAST_SCALE)
    if rule.gather:
        step_loop, _ = read_at(rule.gather, LOOPS)
        call_at(step_loop, (rule.gather, group, np.int64(count), two_to(shift)))
    if rule.nearest:
        lanes.note_nearest(group, count, shift)
    lanes.step(group, count, here, shift, two_to(natural - new_scale), _pulls(new_scale, rule, references), rule.power)
    return count, new_scale


@fh.kernel
def _set_aside(group: Array, count: int, aside: Array, first: int) -> int:
    """Move the lanes that have an event to another array, from a lane on. Returns their number."""
    moved, i = 0, count
    while i:
        i -= 1
        if group[np.uint64(EVENT + i)] != NOTHING:
            lanes.move(group, i, aside, first + moved)
            moved += 1
            lanes.move(group, count - moved, group, i)
    return moved


@fh.kernel
def _iterate(
    group: Array,
    aside: Array,
    count: int,
    reference: ReferenceOrbit,
    place: int,
    scale: int,
    rule: EscapeRule,
    references: References,
    work: Workspace,
) -> None:
    """Take a group along a reference until no lane is left."""
    least_scale = references.exponent if rule.mandelbrot else lanes.LEAST_SCALE
    log_c = references.exponent if rule.mandelbrot else -math.inf
    while count:
        largest, eventful = lanes.review(group, count, rule.max_iter, rule.mandelbrot)
        if eventful:
            count = _settle(group, count, scale, np.int64(0), references.exponent, work)
            continue
        log_offset, drift = log2(largest) + scale, max(exponent_of(largest), least_scale - scale)
        if abs(drift) * (rule.power - 1) > DRIFT and largest and not references.is_zero:
            lanes.rescale(group, np.int64(0), count, -drift)
            scale, largest = scale + drift, largest * two_to(-drift)

        level = bla.longest(reference.table, place, log_offset, log_c)
        if level >= 0:
            steps = bla.SHORTEST << level
            entry = reference.table.entries[reference.table.starts[level] + (place - 1) // steps]
            kept, pulled = entry.a_exponent + scale, entry.b_exponent + references.exponent
            scale = max(max(kept, pulled if rule.mandelbrot else kept), least_scale)
            lanes.apply_bla(group, count, entry, steps, two_to(kept - scale), two_to(pulled - scale) * rule.mandelbrot)
        elif rule.power == 2 and place % STRIDE == 1 and reference.orbit[place].plain_ahead >= STRIDE:
            steps, pulls, ahead = STRIDE, _pulls(scale, rule, references), reference.orbit[place:]
            if rule.gather:
                _, stride_loop = read_at(rule.gather, LOOPS)
                call_at(stride_loop, (rule.gather, group, np.int64(count), ahead, two_to(scale), pulls.on_offset))
            lanes.stride(group, count, ahead, two_to(scale), pulls, references.stray, rule)
            if rule.gather:
                lanes.keep_gathered(group, count)
            left = _set_aside(group, count, aside, np.int64(0))
            count -= left
            for later in range(place, place + STRIDE):
                if left:
                    left, _ = _watched_step(aside, left, reference.orbit, later, scale, 0.0, rule, references, work)
            for i in range(left):  # rounding has spared them after all
                lanes.move(aside, i, group, count + i)
            count += left
        else:
            steps, least = 1, largest * two_to(-SPREAD // rule.power) if place and not references.is_zero else 0.0
            count, scale = _watched_step(group, count, reference.orbit, place, scale, least, rule, references, work)
        place = 1 if references.is_zero else place + steps


@fh.kernel
def _regroup(group: Array, least_scale: int, is_plain: bool, work: Workspace) -> tuple[int, int]:
    """Make a group of the waiting lanes that have the largest offsets. Returns their number, and its scale.

    Plain coordinates are never scaled.
    """
    waiting, waiting_count, scale, count = work.waiting, work.waiting_count[0], least_scale, 0
    for i in range(waiting_count):
        size = max(int(waiting[SCALE + i]) + exponent_of(abs(waiting[WX + i]) + abs(waiting[WY + i])), least_scale)
        waiting[EVENT + i], scale = size, scale if is_plain else max(scale, size)
    for i in range(waiting_count):
        if waiting[EVENT + i] >= scale - KINSHIP:
            lanes.rescale(waiting, i, i + 1, int(waiting[SCALE + i]) - scale)
            lanes.move(waiting, i, group, count)
            count += 1
        else:
            lanes.move(waiting, i, waiting, i - count)
    work.waiting_count[0] -= count
    return count, scale


@fh.kernel
def _skip_by_series(group: Array, count: int, rule: EscapeRule, references: References, work: Workspace) -> None:
    """Take a new group through the longest series while that holds, then through shorter ones. What is left waits."""
    table, waiting, waiting_count = references.series, work.waiting, np.int64(0)
    for i in range(count):
        group[WX + i] = group[WY + i] = group[lanes.STEPS + i] = 0
    index = len(table.entries) - 1
    while index >= 0:
        series = table.entries[index]
        while count:
            if series_lanes.apply(group, count, series, table, references.exponent):
                left = _set_aside(group, count, waiting, waiting_count)
                count, waiting_count = count - left, waiting_count + left
            if lanes.review(group, count, rule.max_iter, True)[1]:
                count = _settle(group, count, np.int64(0), np.int64(0), references.exponent, work)
        lowest = series_lanes.choose(waiting, waiting_count, math.inf, float(series.radius))
        while index >= 0 and table.entries[index].radius <= lowest:
            index -= 1
        if index >= 0:
            series_lanes.choose(waiting, waiting_count, float(series.radius), float(table.entries[index].radius))
            count = _set_aside(waiting, waiting_count, group, np.int64(0))
            waiting_count -= count
    series_lanes.take_back_growth(waiting, waiting_count)
    work.waiting_count[0] = waiting_count


@fh.kernel
def _escape(
    x: Array, y: Array, rule: EscapeRule, references: References, group: Array, aside: Array, work: Workspace
) -> None:
    """Up to LANES points. The Mandelbrot set's start from z₁ = c."""
    count, omits_body = 0, rule.mandelbrot and rule.power == 2 and references.is_zero and not rule.nearest
    constant = rule.c if references.is_zero else 0j
    for row in range(lanes.KEPT_ROWS):
        for i in range(len(x)):
            group[np.uint64(row * lanes.ROW + i)] = 0
    for i in range(len(x)):
        if omits_body and kernels.is_in_main_body(x[i], y[i]):
            work.out[kernels.FINAL_SIZE, i] = kernels.INSIDE
            continue
        group[WX + count], group[WY + count] = x[i], y[i]
        group[lanes.DX + count] = x[i] if rule.mandelbrot else constant.real
        group[lanes.DY + count] = y[i] if rule.mandelbrot else constant.imag
        group[lanes.VX + count] = group[lanes.GROWTH + count] = group[lanes.NEAREST + count] = 1
        group[lanes.STEPS + count], group[lanes.OWNER + count] = rule.mandelbrot, i
        count += 1
    reference, place, scale = references.own, np.int64(rule.mandelbrot or references.is_zero), references.exponent
    if len(references.series.entries) and series_lanes.are_in_disc(group, count, references.series, scale):
        _skip_by_series(group, count, rule, references, work)
        count, scale = _regroup(group, references.exponent, references.is_zero, work)
        place = np.int64(references.is_zero)
    while count:
        _iterate(group, aside, count, reference, place, scale, rule, references, work)
        count, scale = _regroup(group, references.exponent if rule.mandelbrot else lanes.LEAST_SCALE, False, work)
        reference, place = references.restart, 0


def escape(x: Array, y: Array, rule: EscapeRule, references: References) -> Array:
    """The rows of a result, for points within 1 of the references' centre, in their units."""
    # One block: the allocator would give several back to the system after each call, and clear new pages at the next.
    rows = kernels.RESULT_ROWS
    block = np.empty(3 * lanes.SIZE + rows * (lanes.ROW + len(x)))
    state, batch, out = np.split(block, [3 * lanes.SIZE, 3 * lanes.SIZE + rows * lanes.ROW])
    state.fill(0)
    (group, aside, waiting), out = state.reshape(3, -1), out.reshape(rows, len(x))
    work = Workspace(waiting, np.zeros(1, np.int64), batch.reshape(rows, -1))
    for first in range(0, len(x), LANES):
        part = slice(first, first + LANES)
        work.out.fill(0)
        _escape(x[part], y[part], rule, references, group, aside, work)
        out[:, part] = work.out[:, : len(x[part])]
    counts, sizes = out[kernels.COUNT], out[kernels.FINAL_SIZE]
    late = (sizes <= 0) | (counts > rule.max_iter)
    np.copyto(counts, rule.max_iter, where=late)
    np.minimum(sizes, kernels.UNDECIDED, out=sizes, where=late)
    return out
