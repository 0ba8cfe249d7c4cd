"""The items of a node that is being traced, or that morphs by outline or by points."""

import math

from fiddlehead.errors import blaming
from fiddlehead.generator.generator import Generator
from fiddlehead.maths.geometry import Affine
from fiddlehead.maths.steps import smoothstep
from fiddlehead.shapes.outlines.morphing import OutlineMorph
from fiddlehead.shapes.outlines.outline import traits_of
from fiddlehead.shapes.outlines.swarm import Swarm
from fiddlehead.shapes.outlines.tracing import Trace
from fiddlehead.snapshot import Item
from fiddlehead.timeline.interpolators import MorphBy

# Shares of the tween.
TRACING, FILLING = 0.75, 0.35  # at its start and at its end; they overlap a little
DISSOLVING = 0.12  # at each end of a morph, between a generator's own picture and one that only resembles it
PLACING_DIGITS = 9  # so that a node which moves meanwhile keeps its matching


def traced(item: Item, progress: float) -> Item:
    if progress >= 1 or item.generator is None:
        return item._replace(children=tuple(traced(each, progress) for each in item.children))
    with blaming(item.label):  # a swarm's outline would be that of thousands of dots
        traits = None if isinstance(item.generator, Swarm) else traits_of(item.generator)
    if traits is None or traits.is_empty:
        fading = item._replace(opacity=smoothstep(progress))
        return Item(None, Affine(), item.opacity, children=(fading,) if progress else (), label=item.label)
    if traits.is_exact and not traits.has_fills:
        return item._replace(generator=Trace(item.generator, progress), rigid=False)
    lines = item._replace(generator=Trace(item.generator, min(progress / TRACING, 1.0)), rigid=False)
    return _dissolved(lines, item, smoothstep(1 - (1 - progress) / FILLING))._replace(opacity=item.opacity)


def morphed(old: Item, new: Item, by: MorphBy) -> Item:
    """From the two halves of what would otherwise be a cross-fade."""
    assert old.generator
    assert new.generator
    fraction, ends = new.opacity, [0.0, 0.0]
    for side, generator in enumerate([old.generator, new.generator]):
        with blaming(old.label):
            ends[side] = 0.0 if by == "outline" and traits_of(generator).is_exact else DISSOLVING
    placing = _rounded(old.matrix.inverse() @ new.matrix)
    moved = fraction if by == "points" else _resting_at_ends(fraction, *ends)
    between: Generator = (OutlineMorph if by == "outline" else Swarm)(old.generator, new.generator, placing, moved)
    item = old._replace(generator=between, opacity=1.0, rigid=False)
    if fraction < ends[0]:
        return _dissolved(old, item, smoothstep(fraction / ends[0]))
    if 1 - fraction < ends[1]:
        return _dissolved(item, new, smoothstep(1 - (1 - fraction) / ends[1]))
    return item


def _rounded(matrix: Affine) -> Affine:
    unit = 10.0 ** round(math.log10(max(map(abs, matrix))))
    return Affine(*(round(entry / unit, PLACING_DIGITS) * unit + 0.0 for entry in matrix))


def _resting_at_ends(fraction: float, first: float, last: float) -> float:
    """It hardly moves while it dissolves, or two pictures would show."""
    if not first and not last:
        return fraction
    return smoothstep((fraction - first / 2) / (1 - (first + last) / 2))


def _dissolved(old: Item, new: Item, share: float) -> Item:
    if not share:
        return old._replace(opacity=1.0)
    children = old._replace(opacity=1 - share), new._replace(opacity=share)
    return Item(None, Affine(), children=children, cross_fade=True, label=old.label)
