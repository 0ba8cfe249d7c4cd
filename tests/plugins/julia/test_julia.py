import cmath
import math

import mpmath
import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead_julia import Julia, Mandelbrot, Orbit, discs
from pictures import difference, extent, ink, stage, still

EXAMPLE = Julia(c=-0.5 + 0.5j)
LIMIT = -0.408677 + 0.275125j


def plain_counts(z, c, max_iter, power=2):
    (z, c), radius = (np.array(a, complex) for a in np.broadcast_arrays(z, c)), max(2, abs(c)) if np.isscalar(c) else 2
    counts, live = np.full(z.shape, max_iter), np.ones(z.shape, bool)
    for n in range(max_iter):
        gone = live & (np.abs(z) > radius)
        counts[gone], live = n, live & ~gone
        z[live] = z[live] ** power + c[live]
    return counts


def grid(width=160, height=90, span=2.4):
    y, x = (np.mgrid[:height, :width] + 0.5 - np.array([height, width])[:, None, None] / 2) * span / height
    return x - 1j * y


@pytest.mark.parametrize(
    ("start", "steps", "fate"),
    [
        (1, {1: 0.5 + 0.5j, 2: -0.5 + 1j, 3: -1.25 - 0.5j, 7: -347.46 + 123.68j}, 5),
        (0.5 + 0.25j, {1: -0.31 + 0.75j, 2: -0.96 + 0.03j, 3: 0.43 + 0.44j, 9: -28.01 - 16.27j}, 7),
        (0.88j, {1: -1.27 + 0.5j, 2: 0.87 - 0.77j, 3: -0.34 - 0.85j, 8: -124.77 - 334.49j}, 6),
        (0, {2: -0.5, 3: -0.25 + 0.5j, 7: -0.456 + 0.013j, 100: -0.473 + 0.291j, 200: -0.394 + 0.279j}, None),
        (0.5 - 0.25j, {1: -0.313 + 0.25j, 3: -0.402 + 0.18j, 100: -0.393 + 0.29j, 200: -0.411 + 0.271j}, None),
        (-0.25 + 0.5j, {1: -0.688 + 0.25j, 3: -0.516 + 0.472j, 100: -0.438 + 0.217j, 200: -0.409 + 0.29j}, None),
    ],
)
def test_published_orbits(start, steps, fate):
    assert EXAMPLE.orbit(start, 200)[list(steps)] == pytest.approx(list(steps.values()), abs=0.008 if fate else 0.0008)
    found = EXAMPLE.classify(start)
    if fate:
        assert (found.kind, found.step, EXAMPLE.escape_counts(start)) == ("escapes", fate, fate)
    else:
        assert (found.kind, found.period) == ("converges", 1)
        assert (*found.cycle, found.multiplier) == pytest.approx((LIMIT, 0.98531), abs=1e-5)


def test_other_fates():
    fates = {name: Julia(preset=name).classify(0, 20_000) for name in Julia.presets}
    assert [fates[name].period for name in ("circle", "basilica", "rabbit", "dendrite")] == [1, 2, 3, 2]
    assert fates["dendrite"].multiplier == pytest.approx(4 * 2**0.5)
    assert fates["crab-claws"].cycle == pytest.approx([-0.207 + 0.399j], abs=1e-3)
    assert fates["siegel-disk"].kind == Julia(c=0.25).classify(0, 5000).kind == "undecided"
    assert EXAMPLE.classify(0.25 + 0.5j).kind == "escapes"
    assert not np.isnan(EXAMPLE.orbit(1, 50)).any()


def test_fixed_points():
    assert [(p.z, p.kind) for p in Julia(c=0).fixed_points()] == [(0, "attracting"), (1, "repelling")]
    assert [p.kind for p in Julia(preset="siegel-disk").fixed_points()] == ["neutral", "repelling"]
    assert all(abs(p.z**3 + 0.4j - p.z) < 1e-12 for p in Julia(c=0.4j, power=3).fixed_points())


@pytest.mark.parametrize(
    ("c", "power"),
    [
        (-0.8 + 0.156j, 2),
        (-0.5 + 0.5j, 2),
        (-0.123 + 0.745j, 2),
        (-1, 2),
        (0.26, 2),
        (-3, 2),
        (2.5j, 2),
        (0.4 + 0.1j, 3),
        (-0.1 + 0.79j, 3),
        (0.6 + 0.55j, 4),
        (0.8, 5),
        (0.75 + 0.1j, 16),
    ],
)
def test_the_tuned_loop_matches_a_plain_one(c, power):
    z = grid(span=2.4 * max(1, abs(c)))
    assert (Julia(c, power=power).escape_counts(z) == plain_counts(z, c, 1000, power)).mean() >= 0.998


@pytest.mark.parametrize(("c", "power"), [(-0.1 + 0.79j, 3), (0.6 + 0.55j, 4), (-0.8 + 0.2j, 7)])
def test_the_quick_loop_rounds_as_the_full_one(c, power):
    z, rule = grid(span=2.4).ravel(), Julia(c, power=power)._dynamics(0)
    loops = (discs.OrbitIterator(rule, discs.Disc((0, 0), 0), slopes) for slopes in (False, True))
    quick, full = (loop(z.real, z.imag) for loop in loops)
    assert np.array_equal(quick[0], full[0]) and len(np.unique(quick[0])) > 10


@pytest.mark.parametrize("power", [2, 3])
def test_mandelbrot_matches_a_plain_loop(power):
    c = grid() - 0.4
    assert (Mandelbrot(max_iter=300, power=power).escape_counts(c) == plain_counts(0, c, 300, power)).mean() >= 0.998


def test_a_large_c_has_a_larger_escape_radius():
    assert Julia(c=-6, max_iter=50).escape_counts([3, -2, 6.01]).tolist() == [50, 50, 0]  # 3 and −2 are fixed
    assert ink(still(Julia(c=-6), (320, 180))).max() > 0.8


@pytest.mark.parametrize("center", [0j, 0.3 + 0.1j])
def test_the_picture_agrees_with_the_counts(center):
    julia = Julia(-0.123 + 0.745j, style="bands", inside="lime", antialias=1, max_iter=200)
    frame = still(julia, (160, 91), fh.Camera(center, 2.4))
    inside = (frame == (0, 255, 0, 255)).all(2)
    assert (inside == (plain_counts(grid(160, 91) + center, julia.c, 200) == 200)).mean() >= 0.998


def test_mirroring_a_centred_view_changes_nothing():
    centered, shifted = (still(Julia(preset="rabbit"), camera=fh.Camera((x, 0), 2.4)) for x in (0, 1e-7))
    assert difference(centered, shifted) < 0.05


def test_the_circle_is_filled_or_outlined():
    filled, border = (ink(still(Julia(c=0, style=s), (400, 400), fh.Camera(0j, 4))) for s in ("filled", "border"))
    radius = np.abs(grid(400, 400, 4))
    assert filled.sum() == pytest.approx(np.pi * 1e4, rel=0.015)
    assert np.abs(radius[border > 0.05] - 1).max() < 0.02 and border.sum() > 300


def test_thin_dust_does_not_vanish():
    dust = Julia(c=0.5 + 0.6j, style="border")
    assert (dust.escape_counts(grid()) < 1000).all() and ink(still(dust)).sum() > 100


def test_antialiasing_is_on_and_close_to_supersampling():
    from PIL import Image

    truth = np.array(Image.fromarray(still(Julia(antialias=1), (960, 540), background="black")).reduce(6))
    smooth, rough = (difference(still(julia, background="black"), truth) for julia in (Julia(), Julia(antialias=1)))
    assert smooth < 0.45 * rough


def exact_count(z, c, power, max_iter):
    for n in range(max_iter):
        if abs(z) > 2:
            return n
        z = z**power + c
    return max_iter


@pytest.mark.parametrize("height", [1e-18, 1e-50, 1e-100])
@pytest.mark.parametrize("kind", ["mandelbrot", "julia", "cubic", "critical"])
def test_perturbation_matches_high_precision(kind, height):
    with mpmath.workdps(220 if kind == "critical" else 140):
        power, c = (3, mpmath.mpc(0.5, 0.25)) if kind == "cubic" else (2, mpmath.mpc(0, 1))
        # Points on the sets' borders: i, the critical point, or a repelling fixed point.
        fixed = mpmath.findroot(lambda z: z**power + c - z, Julia(complex(c), power=power).fixed_points()[-1].z)
        center = {"mandelbrot": c, "critical": mpmath.mpc(0)}.get(kind, fixed) + mpmath.mpc(0.013, 0.007) * height
        offsets = grid(6, 5, height).ravel()
        starts = [(0, center + d) if kind == "mandelbrot" else (center + d, c) for d in offsets]
        expected = [exact_count(z, each, power, 900) for z, each in starts]
        text = mpmath.nstr(center.real, 130), mpmath.nstr(center.imag, 130)
    generator = Mandelbrot(max_iter=900) if kind == "mandelbrot" else Julia(complex(c), power=power, max_iter=900)
    assert generator.escape_counts(offsets, center=text).tolist() == expected
    assert len(set(expected)) > 2


def test_rebasing_in_a_busy_place():
    text = ("-0.743643887037158704752191506114774", "0.131825904205311970493132056385139")
    offsets = grid(4, 3, 1e-18).ravel()
    with mpmath.workdps(50):
        expected = [exact_count(mpmath.mpc(0), mpmath.mpc(*text) + d, 2, 12_000) for d in offsets]
    assert (Mandelbrot(max_iter=12_000).escape_counts(offsets, center=text) == expected).sum() >= 11


@pytest.mark.parametrize("generator", [Mandelbrot(), Julia(c=1j), Julia(c=1j, style="border")], ids=repr)
def test_there_is_no_jump_at_the_switch_and_no_blocks_below(generator):
    switch = 2.0**discs.DEEP_EXPONENT / math.hypot(16 / 9, 1)  # the height whose disc is the first deep one
    before, after = (still(generator, camera=fh.Camera(1j, switch * f)) for f in (1.00001, 0.99999))
    assert difference(before, after) < 0.2
    deepest = still(generator, camera=fh.Camera(("0", "1"), 1e-100))
    assert len(np.unique(deepest.reshape(-1, 4), axis=0)) > 100


def test_past_the_limit_is_an_error():
    with pytest.raises(fh.FiddleheadError, match="at least 1e-3000"):
        fh.Camera(0j, "1e-3001")
    assert len(np.unique(still(Mandelbrot(), camera=fh.Camera(1000j, 1e-99), scale=1000)[..., 0])) > 50


def test_the_linear_map():
    a = cmath.rect(0.9, 0.3)
    points = Orbit(z0=2, a=a, steps=10).points()
    assert np.abs(points) == pytest.approx(2 * 0.9 ** np.arange(11)) and np.angle(points) == pytest.approx(
        0.3 * np.arange(11)
    )


@pytest.mark.parametrize(
    "orbit", [Orbit(z0=1, steps=500), Orbit(z0=1, a=50j, steps=500), Orbit(z0=100, power=16), Orbit(steps=0)], ids=repr
)
def test_an_orbit_that_leaves_stays_sane(orbit):
    assert max(map(abs, orbit.bounds())) < 10 * abs(orbit.z0) + 1
    assert all(ink(still(orbit.grown(part))).any() for part in (0, 0.5, 1))


def test_an_orbit_draws_step_by_step_in_the_sets_coordinates():
    scene = stage(height=4)
    scene.add(Orbit(z0=1, steps=1.5, stroke_width=12, dot_size=0))
    assert extent(scene.frame(0)) == pytest.approx((0.5, 0.3125, 0.75, 0.5), abs=0.02)  # from 1 to halfway to z2
