"""The graphs that axes plot."""

import math
import pickle

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.testing import check_generator
from pictures import difference, ink, stage, still

AXES = fh.Axes((-5, 5), (-3, 3))


def pieces(plot):
    return [each[np.isfinite(each)] for each in np.split(plot.points, np.flatnonzero(np.isnan(plot.points)))]


def spans(plot):
    return np.array([(each[0].real, each[-1].real) for each in pieces(plot)])


def refuses_the_middle(x):
    if abs(x) < 1:
        raise ValueError(x)
    return 1


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (math.tan, [(n * math.pi - math.atan(3), n * math.pi + math.atan(3)) for n in (-1, 0, 1)]),
        (lambda x: 1 / x, [(-5, -1 / 3), (1 / 3, 5)]),
        (lambda x: 0.001 / (x - 0.123), [(-5, 0.123 - 0.001 / 3), (0.123 + 0.001 / 3, 5)]),
        (lambda x: np.float64(1) / x**2, [(-5, -(3**-0.5)), (3**-0.5, 5)]),
        (math.floor, [(n, n + 1) for n in range(-3, 4)]),
        (np.sign, [(-5, 0), (0, 5)]),
        (math.sqrt, [(0, 5)]),
        (np.sqrt, [(0, 5)]),
        (lambda x: (4 - x * x) ** 0.5, [(-2, 2)]),
        (math.log, [(math.exp(-3), 5)]),
        (np.log, [(math.exp(-3), 5)]),
        (lambda x: math.exp(x * 200) - 1, [(-5, math.log(4) / 200)]),
        (refuses_the_middle, [(-5, -1), (1, 5)]),
        (lambda x: None if x < 0 else 3, [(0, 5)]),
        (np.cbrt, [(-5, 5)]),
        (lambda x: math.tanh(1e4 * x), [(-5, 5)]),
    ],
)
def test_there_are_gaps_at_poles_and_jumps_and_nowhere_else(function, expected):
    assert spans(AXES.plot(function)) == pytest.approx(np.array(expected), abs=2e-3)


@pytest.mark.parametrize("frequency", [1, 96 * math.pi])
def test_it_is_within_a_pixel_and_flat_parts_cost_little(frequency):
    plot, x = AXES.plot(lambda x: math.sin(frequency * x)), np.linspace(-5, 5, 100_001)
    assert np.abs(np.interp(x, plot.points.real, plot.points.imag) - np.sin(frequency * x)).max() < 6 / 1080
    assert len(AXES.plot(abs).graph.samples) < 1100


def test_noise_takes_a_bounded_number_of_samples():
    assert len(AXES.plot(lambda x: hash((x, 1)) % 100 / 100).graph.samples) < 100_000


def test_it_lies_where_point_says():
    axes = fh.Axes((0, 10), (0, 1000), width=4, height=3)
    plot = axes.plot(lambda x: x**3, (2, 8))
    assert plot.bounds() == pytest.approx((*axes.point(2, 8), *axes.point(8, 512)))


def test_it_conforms_and_draws_itself():
    plot = AXES.plot(math.tan, stroke_width=20)
    check_generator(plot)
    assert pickle.loads(pickle.dumps(plot)) == plot == plot.replace(graph=plot.graph.to_json())
    none, half, whole = (ink(still(plot.grown(part), camera=fh.Camera((0, 0), 8))) for part in (0, 0.5, 1))
    assert not none.any() and not half[:, 85:].any() and half.sum() == pytest.approx(whole.sum() / 2, rel=0.05)


def test_a_morph_mixes_the_heights():
    between = AXES.plot(math.sin).morphed(AXES.plot(math.cos), 0.25).points
    assert np.allclose(between.imag, 0.75 * np.sin(between.real) + 0.25 * np.cos(between.real), atol=1e-3)
    assert len(pieces(AXES.plot(np.sign).morphed(AXES.plot(math.cos), 0.9))) == 2


@pytest.mark.parametrize(("first", "second"), [(math.tan, math.sin), (math.sqrt, math.floor), (math.log, math.asin)])
def test_a_morph_starts_and_ends_without_a_jump(first, second):
    scene = stage()
    node = scene.add(AXES.plot(first, stroke_width=20))
    scene.play(node.morph(AXES.plot(second, stroke_width=20)), ease="linear")
    assert max(difference(scene.frame(a), scene.frame(b)) for a, b in [(0, 1e-4), (1 - 1e-4, 1)]) < 0.05


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (["sin(x)"], "needs a function"),
        ([lambda x: math.sine(x)], "no real value from x=-5 to 5: .*sine"),
        ([lambda x, y: x], "missing 1 required"),
        ([math.sin, (6, 7)], "meet the axes"),
        ([math.sin, 3], "plot: x"),
    ],
)
def test_mistakes_are_named(given, cause):
    with pytest.raises(fh.FiddleheadError, match=cause):
        AXES.plot(*given)


@pytest.mark.parametrize(
    ("function", "cause"), [(lambda x: 4, "lies outside y="), (lambda x: x if x < 0 else math.sine(x), "fails: .*sine")]
)
def test_likely_mistakes_get_a_notice(function, cause):
    with pytest.warns(fh.FiddleheadWarning, match=cause):
        AXES.plot(function)
