"""`fh.Path`, and the figures under it."""

import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.canvas.outline import path_data
from pictures import picture

SQUARES = "M-4 -4 H4 V4 H-4 Z M-2 -2 h4 v4 h-4 z"
CIRCLE = "M1 0 A1 1 0 0 1 -1 0 A1 1 0 1 1 1 0 Z"


def alpha(shape, camera=((0, 0), 10), size=(200, 200)):
    scene = fh.Scene(size, background=None, camera=fh.Camera(*camera))
    scene.add(shape)
    return scene.frame(0)[..., 3] / 255


def area(shape):
    return alpha(shape).sum() / 20**2


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        (SQUARES, {}, 64),
        (SQUARES, {"fill_rule": "evenodd"}, 48),
        ([[(-4, -4), (4, -4), (4, 4), (-4, 4)], [-2 - 2j, -2 + 2j, 2 + 2j, 2 - 2j]], {}, 48),
        ([(0, 0), (4, 0), (0, 3)], {}, 6),
        ("M0 0 Q2 4 4 0 Z", {}, 16 / 3),
        ("M0 0 C0 3 4 3 4 0 Z", {}, 7.2),
        ("M3 0 A3 2 0 1 1 0 -2 L0 0 Z", {}, 4.5 * math.pi),
        ("M3 0 A3 2 0 0 0 0 -2 L0 0 Z", {}, 1.5 * math.pi),
        ("M0 -3 a.1.05 90 010 6z", {}, 2.25 * math.pi),
        ("M-4 0 H4", {"stroke_width": 108, "cap": "butt"}, 8),
        ("M-4 0 H4", {"stroke_width": 108, "cap": "square"}, 9),
        ("M-4 0 H4", {"stroke_width": 108}, 8 + math.pi / 4),
        ("M-4 0 H4", {"stroke_width": 108, "cap": "butt", "dashes": (216, 108), "dash_offset": 216}, 5),
        ("M-4 0 H0 V4", {"stroke_width": 216, "cap": "butt", "join": "miter"}, 16),
        ("M-4 0 H0 V4", {"stroke_width": 216, "cap": "butt", "join": "bevel"}, 15.5),
    ],
)
def test_it_covers_the_area_that_geometry_says(data, options, expected):
    assert area(fh.Path(data, **options)) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("short", "spelled_out"),
    [
        ("m1,1 2-1.5.5.5", "M1 1 L3 -0.5 L3.5 0"),
        ("M0 0 C1 1 2 1 3 0 s2-1 3 0", "M0 0 C1 1 2 1 3 0 C4 -1 5 -1 6 0"),
        ("M0 0 Q1 1 2 0 t2 0", "M0 0 Q1 1 2 0 Q3 -1 4 0"),
        ("M1 1 h1 z l1e0 1", "M1 1 L2 1 Z M1 1 L2 2"),
    ],
)
def test_short_forms_mean_what_svg_says(short, spelled_out):
    assert fh.Path(short) == fh.Path(spelled_out)


@pytest.mark.parametrize("zoom", [1e3, 1e9])
def test_a_curve_stays_sharp_and_in_place_at_any_zoom(zoom):
    filled, dashed = (
        alpha(fh.Path(CIRCLE, **each), ((1, 0), 1 / zoom)) for each in ({}, {"stroke": "red", "dashes": (0, 40)})
    )
    assert filled[:, :99].min() == 1
    assert filled[:, 101:].max() == 0
    assert 0 < dashed.sum() == dashed[:, 98:102].sum()


def test_its_points_tween_and_it_survives_recipes_and_workers():
    scene = fh.Scene()
    scene.play((node := scene.add(fh.Path("M0 0 Q1 2 2 0"))).to(data="M0 0 Q1 4 4 0"))
    assert (halfway := node.at(0.5)).bounds() == pytest.approx((0, 0, 3, 1.5))
    assert pickle.loads(pickle.dumps(halfway)) == halfway == fh.load(fh.draw(halfway, "path.png", size=(64, 36)))
    assert picture("path.png").max() > 50


def test_it_stays_a_curve_on_a_page():
    fh.draw(fh.Path(CIRCLE, fh.Gradient(["red", "blue"]), "white"), "path.svg")
    assert " C " in (page := Path("path.svg").read_text())
    assert "<image" not in page


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("L1 1", "must start with M"),
        ("M0 0 L1 1 C1 2 3", "character 11: 'C1 2 3'"),
        ("M0 0 L12", "cannot be read"),
        ("M0 0 L1e999 0", "cannot be read"),
        ("M0 0", "no line or curve"),
        (5, "lists of points"),
    ],
)
def test_bad_data_is_named(data, message):
    with pytest.raises(fh.FiddleheadError, match=message):
        fh.Path(data)


def test_what_came_before_a_fault_is_kept_for_an_svg_file():
    with pytest.raises(path_data.BadPathData) as caught:
        path_data.read("M0 0 L1 1 x")
    assert np.array_equal(caught.value.contours[0].points, [0, 1 + 1j])
