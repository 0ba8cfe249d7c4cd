"""A random flame from a seed: the best-scoring of several of one family."""

import functools

import numpy as np

from fiddlehead_flame import affines
from fiddlehead_flame.genome import Genome, moved
from fiddlehead_flame.maps import Map
from fiddlehead_flame.random.families import FAMILIES, Dice
from fiddlehead_flame.render.survey import Survey, survey

CANDIDATES = 10
JUDGED_PHASES = (0, 0.3, 0.6)
CELLS = 48  # along each side of the picture that is judged
BEST_COVERAGE = 0.55  # of that picture: less is bare, and more is fog
SIZE = 2.6  # of the longer side, at which the default brightness suits it
PALETTE_SHARE = 0.45  # which each flame takes its colours from, so that they differ from seed to seed


@functools.lru_cache(maxsize=64)
def random_genome(seed: int) -> Genome:
    dice, family = Dice.of(seed), FAMILIES[seed % len(FAMILIES)]
    best = max((family(dice) for _ in range(CANDIDATES)), key=_score)
    first_color = dice.between(0, 1 - PALETTE_SHARE)
    maps = tuple(each.replace(color=round(first_color + PALETTE_SHARE * (each.color or 0), 3)) for each in best.maps)
    box = survey(best.unfolded()).bounds
    sizing = affines.similarity(round(SIZE / max(box.width, box.height), 3))
    return Genome(maps, moved(best.final or Map(), sizing).replace(color=0, color_speed=0), best.symmetry)


def _score(genome: Genome) -> float:
    """Of its still above all, but it must not fall apart in its loop."""
    still, *later = (_interest(survey(genome.at(phase).unfolded())) for phase in JUDGED_PHASES)
    return round(2 * still + min(later), 6)


def _interest(sample: Survey) -> float:
    """High for a picture that is well filled, with both bright and dark close together."""
    (x, y), half = sample.bounds.center, max(sample.bounds.width, sample.bounds.height, 1e-3) / 2
    square = [(x - half, x + half), (y - half, y + half)]
    counts = np.histogram2d(sample.points.real, sample.points.imag, CELLS, square)[0]
    levels = np.log(3 + counts)  # a few points more or less are only chance
    detail = np.abs(np.diff(levels, axis=0)).mean() + np.abs(np.diff(levels, axis=1)).mean()
    return float(detail * (1 - abs((counts > 0).mean() - BEST_COVERAGE)))
