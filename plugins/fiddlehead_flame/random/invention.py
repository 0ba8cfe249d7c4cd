"""A wild flame from a seed: the best of several, with its view, exposure and colours."""

import functools
import math
from typing import NamedTuple

import numpy as np

from fiddlehead_flame import affines
from fiddlehead_flame.genome import Genome
from fiddlehead_flame.random import judging
from fiddlehead_flame.random.families import Dice
from fiddlehead_flame.random.judging import PLACES, Thumbnail, View
from fiddlehead_flame.random.palettes import random_palette
from fiddlehead_flame.random.wild import NEED_A_LENS, SKELETONS, wild_genome

CANDIDATES, FINALISTS = 12, 4
LENS_SHARE = 0.5
LATER_PHASES = (0.3, 0.65)
LIVELY = 0.15  # the difference between a loop's pictures, under which it seems to stand still

# The levels, before gamma, of a usual lit cell and of a very bright one. A level of 1 is full.
USUAL_LEVEL, BRIGHT_LEVEL, BRIGHT_SHARE = 0.15, 1.5, 0.99
USUAL_LIGHT, LEAST_GAMMA, MOST_GAMMA = 0.46, 1.3, 2.5  # after gamma
DENSITIES = [2.0**doublings for doublings in range(-6, 4)]  # to try for the usual cell; a higher one flattens more


class Framed(NamedTuple):
    genome: Genome
    view: View
    interest: float


class Design(NamedTuple):
    genome: Genome
    view: View
    brightness: float
    gamma: float
    palette: tuple[str, ...] = ()


def framed(genome: Genome, offsets: tuple[complex, ...] = judging.OFFSETS) -> Framed:
    """In the view that shows it best."""
    sample = judging.sample_of(genome)
    tried = [
        Framed(genome, view, judging.interest(judging.thumbnail(sample, view)))
        for view in judging.views(sample, offsets)
    ]
    return max(tried, key=lambda each: each.interest, default=Framed(genome, View(0j, 2.0), 0.0))


def _in_motion(candidate: Framed) -> float:
    """Its interest above all; but it must neither fall apart in its loop, nor stand still."""
    still, *later = (
        judging.thumbnail(judging.sample_of(candidate.genome, phase), candidate.view) for phase in (0, *LATER_PHASES)
    )
    liveliness = min(max(judging.difference(still, each) for each in later) / LIVELY, 1)
    return round((2 * candidate.interest + min(map(judging.interest, later))) * (1 + liveliness), PLACES)


def exposed(genome: Genome, view: View) -> Design:
    """Light follows ln(1 + density), so the flame's size sets its contrast, and then the brightness sets its level."""
    picture = judging.thumbnail(judging.sample_of(genome), view)
    lit = picture.counts[picture.counts > 0]
    if not len(lit):
        return Design(genome, view, 1.0, MOST_GAMMA)
    usual, bright = np.quantile(lit, [0.5, BRIGHT_SHARE]).tolist()
    fitting = (
        each for each in DENSITIES if math.log1p(each * bright / usual) / math.log1p(each) <= BRIGHT_LEVEL / USUAL_LEVEL
    )
    density = next(fitting, DENSITIES[-1])
    cell = math.sqrt(usual / lit.sum() * picture.seen / density)
    scale = float(f"{cell * judging.ROWS / view.height:.3g}")
    genome = genome.followed_by(affines.similarity(scale))
    center = complex(round(view.center.real * scale, PLACES), round(view.center.imag * scale, PLACES))
    view = View(center, round(view.height * scale, PLACES), view.rotation)
    level = max(USUAL_LEVEL, BRIGHT_LEVEL * math.log1p(density) / math.log1p(density * bright / usual))
    level = min(level, USUAL_LIGHT**LEAST_GAMMA)  # a flame with little contrast gets more from a lower gamma
    gamma = min(math.log(level, USUAL_LIGHT), MOST_GAMMA)
    return Design(genome, view, round(level / math.log1p(density), PLACES), round(gamma, 2))


def _places(picture: Thumbnail) -> np.ndarray:
    places = picture.colors[picture.counts >= judging.DIM]
    return places if len(places) else np.linspace(0, 1)


@functools.lru_cache(maxsize=64)
def wild_design(seed: int) -> Design:
    dice, skeleton = Dice.of(seed), SKELETONS[seed % len(SKELETONS)]
    has_lens = dice.between(0, 1) < LENS_SHARE or skeleton in NEED_A_LENS
    candidates = [framed(wild_genome(dice, skeleton, has_lens), (0,)) for _ in range(CANDIDATES)]
    finalists = sorted(candidates, key=lambda each: -each.interest)[:FINALISTS]
    genome, view, _ = framed(max(finalists, key=_in_motion).genome)
    palette = random_palette(dice, _places(judging.thumbnail(judging.sample_of(genome), view)))
    return exposed(genome, view)._replace(palette=palette)
