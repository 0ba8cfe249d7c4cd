"""Puts a flame on a canvas, and keeps its filtered log density, so that a change of tone samples nothing."""

import functools
import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import fiddlehead as fh
from fiddlehead_flame import affines
from fiddlehead_flame.genome import Genome
from fiddlehead_flame.render.color_table import Colormap
from fiddlehead_flame.render.density_estimation import Filters
from fiddlehead_flame.render.filters import filtered
from fiddlehead_flame.render.histogram import HistogramGrid, Pose, accumulate
from fiddlehead_flame.render.survey import Survey, survey
from fiddlehead_flame.render.tables import Array
from fiddlehead_flame.render.tone_map import ToneMap, tone_mapped
from fiddlehead_flame.settings import RenderSettings

POINTS_FOR_A_PIXEL, POINTS_FOR_A_DRAFT_PIXEL = 40, 4
FEWEST_POINTS, FEWEST_DRAFT_POINTS = 2_000_000, 200_000
LEAST_SHARE_SEEN = 1 / 6  # a closer view gets no more points for those that miss it, and is grainier
MOST_CELLS = 20_000_000  # to which supersampling gives way
FLIP = fh.Affine(d=-1.0)  # from flam3's plane
# A view is starved if it is a close-up that gets less than this share of the points, and so few for each pixel.
CLOSE_UP, STARVED_SHARE, STARVED_HITS = 8, 1e-3, 0.25


class LogDensity(NamedTuple):
    pixels: Array
    share: float  # of the points, which fell on them


class Instant(NamedTuple):
    genome: Genome
    phase: float
    placement: fh.Affine  # from the flame's coordinates to the canvas's, which leaves its brightness alone


def draw(canvas: fh.Canvas, flame: RenderSettings, instants: Sequence[Instant]) -> None:
    """Under motion blur there are several instants, which share the points. The middle one decides all else."""
    genome, _, placement = instants[len(instants) // 2]
    genomes = [each.genome.at(each.phase).unfolded() for each in instants]
    # The whole loop gets the number of points of its start. One that changed would make the grain shimmer.
    start, now = survey(genome.at(0).unfolded()), genomes[len(instants) // 2]
    whole = canvas.patch(canvas.visible)
    blur = (flame.estimator_radius + 2 * flame.filter + 2) * canvas.pixel_size
    reaches = (_reach(survey(now), each, canvas.visible) for each in {instants[0].placement, instants[-1].placement})
    patch = canvas.patch(functools.reduce(fh.Box.union, reaches).padded(blur))
    if whole is None or patch is None:
        return
    enough = _point_count(canvas, start, whole, placement)
    count = round(min(flame.points or enough, enough if canvas.draft else math.inf) ** flame.progress)
    filters = _filters(canvas, flame, patch)
    supersample, margin = filters.supersample, filters.supersample * filters.margin

    def to_cells(placement: fh.Affine) -> fh.Affine:
        return affines.similarity(supersample, complex(margin, margin)) @ (_to_pixels(patch) @ (placement @ FLIP))

    poses = tuple(Pose(genome, to_cells(each.placement)) for genome, each in zip(genomes, instants, strict=True))
    grid = HistogramGrid(
        patch.width * supersample + 2 * margin, patch.height * supersample + 2 * margin, to_cells(placement)
    )
    colormap = Colormap(flame.palette, flame.palette_mode == "linear")
    tone = ToneMap(flame.brightness, flame.gamma, flame.gamma_threshold, flame.vibrancy, flame.highlight_power)

    density = canvas.cached(_log_density, poses, flame.seed, count, colormap, grid, filters)
    canvas.paint(patch, tone_mapped(density.pixels, tone))
    is_starved = density.share < min(STARVED_SHARE, STARVED_HITS * patch.width * patch.height / count)
    if is_starved and flame.progress == 1 and not canvas.draft and _is_close_up(canvas, survey(now), placement):
        message = (
            "too few of its points fall in so close a view, which is grainy or empty; zoom out, or give more points"
        )
        warnings.warn(f"flame: {message}", fh.FiddleheadWarning, stacklevel=1)


def _is_close_up(canvas: fh.Canvas, sample: Survey, placement: fh.Affine) -> bool:
    """Of a part of the flame, and not of the space beside it."""
    box, view = placement.box(sample.bounds), canvas.visible
    is_within = box.x0 <= view.x1 and view.x0 <= box.x1 and box.y0 <= view.y1 and view.y0 <= box.y1
    return is_within and CLOSE_UP * min(view.width, view.height) < max(box.width, box.height)


def _log_density(
    poses: tuple[Pose, ...], seed: int, count: int, colormap: Colormap, grid: HistogramGrid, filters: Filters
) -> LogDensity:
    histogram = accumulate(poses, seed, count, colormap, grid)
    return LogDensity(filtered(histogram, grid, filters), histogram.seen / histogram.samples)


def _to_pixels(patch: fh.Patch) -> fh.Affine:
    (a, b, e), (c, d, f) = patch.to_pixels
    return fh.Affine(a, b, c, d, e, f)


def _reach(sample: Survey, placement: fh.Affine, visible: fh.Box) -> fh.Box:
    """Where its points may fall: well around all of the sample. A small flame then costs no more than its size."""
    if not len(sample.points):
        return visible
    box = fh.Box.around(placement.points(sample.pairs))
    return box.padded(max(box.width, box.height, visible.height / 20))


def _point_count(canvas: fh.Canvas, sample: Survey, patch: fh.Patch, placement: fh.Affine) -> float:
    """Enough for each pixel that the flame covers, and more for those that fall out of sight."""
    x, y = (_to_pixels(patch) @ placement).points(sample.pairs).T
    seen = (x >= 0) & (x < patch.width) & (y >= 0) & (y < patch.height)
    share = max(LEAST_SHARE_SEEN, seen.sum() / max(1, len(seen)))
    area = sample.bounds.width * sample.bounds.height * abs(affines.columns(placement).x) ** 2
    covered = min(area, math.prod(canvas.frame_size)) / canvas.pixel_size**2
    if canvas.draft:
        return float(max(FEWEST_DRAFT_POINTS, POINTS_FOR_A_DRAFT_PIXEL * covered) / share)
    return float(max(FEWEST_POINTS, POINTS_FOR_A_PIXEL * covered) / share)


def _filters(canvas: fh.Canvas, flame: RenderSettings, patch: fh.Patch) -> Filters:
    fineness = max(1, round(_to_pixels(patch).scale * canvas.pixel_size))  # a sprite has smaller pixels
    affordable = math.isqrt(MOST_CELLS // (patch.width * patch.height))
    supersample = 1 if canvas.draft else max(1, min(flame.supersample // fineness, affordable))
    cells = supersample * fineness  # along an output pixel
    widest = flame.estimator_radius * cells + 1 if flame.estimator_radius else 0.0
    narrowest = min(widest, flame.estimator_minimum * cells + 1)
    return Filters(supersample, flame.filter * cells, widest, narrowest, flame.estimator_curve)
