"""The parameters by which a flame's points become a picture."""

from dataclasses import KW_ONLY
from typing import Literal

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh
from fiddlehead_flame.presets import USUAL_PALETTE

MOST_SUPERSAMPLE, MOST_GAMMA, MOST_FILTER, MOST_RADIUS = 4, 1e6, 10, 30
USUAL_BRIGHTNESS, USUAL_GAMMA, LEAST_GAMMA = 4, 2.5, 0.01
ENTRIES = 256  # in a flam3 palette
FILTER_SPAN = 3  # the spatial filter's width over its radius
LEAST_CURVE = 1e-3  # which a lower estimator_curve is taken as


class RenderSettings(fh.Generator):
    _: KW_ONLY
    phase: float = fh.param(0, doc="From 0 to 1, spins each map once round, which makes a seamless loop.")
    points: fh.Lenient[int | None] = fh.param(
        None, ge=1, le=1e11, tween="geometric", doc="The number of samples. By default, what the output size needs."
    )
    progress: float = fh.param(1, ge=0, le=1, doc="Draws points**progress of them; grow() moves it.")
    palette: fh.Palette = fh.param(USUAL_PALETTE, doc="The colours.")
    palette_mode: Literal["linear", "step"] = fh.param("linear", doc="Whether its 256 colours are blended.")
    brightness: float = fh.param(
        USUAL_BRIGHTNESS, ge=0, le=1e6, tween="geometric", doc="Multiplies the logarithm of the density."
    )
    gamma: float = fh.param(USUAL_GAMMA, ge=LEAST_GAMMA, le=MOST_GAMMA, doc="More brings out the faint parts.")
    gamma_threshold: float = fh.param(0.02, ge=0, le=100, doc="The level below which gamma gives way, to hide grain.")
    vibrancy: float = fh.param(1, ge=0, le=100, doc="Less applies gamma to each channel, for paler colours.")
    highlight_power: float = fh.param(1, ge=-100, le=100, doc="How soon overexposed colours whiten; −1 just clips.")
    supersample: int = fh.param(
        1, ge=1, le=MOST_SUPERSAMPLE, doc="Cells along a pixel's side. More is smoother, and slower."
    )
    filter: float = fh.param(0.7, ge=0, le=MOST_FILTER, doc="The radius of the last blur, in pixels.")
    estimator_radius: float = fh.param(
        5, ge=0, le=MOST_RADIUS, doc="How far a lone point is spread, in pixels; 0 for none."
    )
    estimator_minimum: float = fh.param(
        0,
        ge=0,
        le=MOST_RADIUS,
        doc="How far a point in a dense area is spread.",
        applies=lambda flame: flame.estimator_radius,
    )
    estimator_curve: float = fh.param(
        0.4,
        ge=0,
        le=10,
        doc="How fast the spread falls as density rises.",
        applies=lambda flame: flame.estimator_radius,
    )


def entries_of(palette: fh.Palette) -> NDArray[np.float64]:
    """Any palette as flam3's 256 colours, in rows of RGBA."""
    return palette(np.linspace(0, 1, ENTRIES, endpoint=not palette.cyclic))
