import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.testing import CHECKS, check_generator
from fiddlehead_attractors import Clifford, DeJong

PRESETS = [(kind, name) for kind in (Clifford, DeJong) for name in kind.presets]


def step(g, x, y):
    if isinstance(g, Clifford):
        return np.sin(g.a * y) + g.c * np.cos(g.a * x), np.sin(g.b * x) + g.d * np.cos(g.b * y)
    return np.sin(g.a * y) - np.cos(g.b * x), np.sin(g.c * x) - np.cos(g.d * y)


def inked(scene, time=0):
    return (scene.frame(time)[..., 3] > 0).mean()


@pytest.mark.parametrize("check", CHECKS)
@pytest.mark.parametrize("kind", [Clifford, DeJong])
def test_conforms(kind, check):
    check_generator(kind(points=50_000), check)


@pytest.mark.parametrize(("kind", "name"), PRESETS)
def test_each_point_is_the_image_of_the_last(kind, name):
    generator = kind(preset=name)
    points = generator.orbit(257)
    assert np.allclose(np.column_stack(step(generator, *points[:-1].T)), points[1:], rtol=0, atol=3e-9)


@pytest.mark.parametrize("kind", [Clifford, DeJong])
def test_short_orbits_have_the_density_of_long_ones(kind):
    generator = kind()
    x, y = np.random.default_rng(1).uniform(-1, 1, (2, 500))
    history = []
    for _ in range(2000):
        x, y = step(generator, x, y)
        history.append(np.column_stack([x, y]))
    long, short = (
        np.histogram2d(*points.T, bins=16, range=[(-2, 2)] * 2)[0] / len(points)
        for points in (np.concatenate(history[1000:]), generator.orbit(500_000))
    )
    assert np.abs(long - short).sum() / 2 < 0.02


@pytest.mark.parametrize(("kind", "name"), PRESETS)
def test_presets_are_chaotic(kind, name):
    generator = kind(preset=name)
    here = generator.orbit(2048).T
    near = here + 1e-12
    for _ in range(100):
        here, near = step(generator, *here), step(generator, *near)
    assert np.median(np.hypot(*np.subtract(here, near))) > 1e-9


def test_a_point_depends_on_its_number_and_the_seed():
    assert np.array_equal(Clifford().orbit(1000)[:300], Clifford().orbit(300))
    assert not np.array_equal(Clifford(seed=1).orbit(300), Clifford().orbit(300))


def test_growth_adds_ink():
    scene = fh.Scene(size=(160, 90), background=None)
    scene.play(scene.add(Clifford()).grow(), duration=1)
    assert inked(scene, 0) < inked(scene, 0.4) < inked(scene, 1)


def test_a_tween_survives_collapse_to_a_point():
    scene = fh.Scene(size=(160, 90), background=None)
    scene.play(scene.add(Clifford(points=20_000)).to(a=0, b=0, c=0, d=0), duration=1)
    assert all(inked(scene, time) > 0 for time in np.linspace(0, 1, 11))


def test_too_long_an_orbit_is_refused():
    with pytest.raises(fh.FiddleheadError, match="50,000,000"):
        Clifford().orbit(10**9)
