"""Deep views of the Julia and Mandelbrot sets: their counts, their limits and their looks."""

import signal
import time

import gmpy2
import mpmath
import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead_julia import Julia, Mandelbrot, discover, discs, find_minibrot, kernels
from pictures import difference, ink, still
from running import spawn

SEAHORSE = ("-0.743643887037158704752191506114774", "0.131825904205311970493132056385139")
SIZE = (96, 54)
INSIDE = (5, 6, 15, 255)


def exact_count(z, c, limit, power=2, radius=2):
    for n in range(limit):
        if z.real * z.real + z.imag * z.imag > radius**2:
            return n
        z = z**power + c
    return limit


def offsets(count):
    return np.random.default_rng(1).uniform(-0.7, 0.7, (count, 2)) @ [1, 1j]


def drawn_counts(generator, center, exponent, points, extra=0, accuracy=discs.FOR_PICTURES):
    """As a picture finds them, with its longer skips."""
    disc = discs.Disc(fh.Location(center, 1).center, exponent)
    iterate = discs.OrbitIterator(generator._dynamics(extra), disc, slopes=True, accuracy=accuracy)
    return iterate(points.real.copy(), points.imag.copy())[kernels.COUNT].astype(int).tolist()


def view(generator, center=SEAHORSE, height=1e-9, rotation=0, size=SIZE):
    return still(generator, size, fh.Camera(center, height, rotation))


def inside_share(frame):
    return (frame == INSIDE).all(2).mean()


def brightness(frame):
    return frame[..., :3].mean(2)


@pytest.mark.parametrize("exponent", [-20, -32, -46, -83])
def test_counts_are_exact_wherever_the_orbit_is_not_chaotic(exponent):
    """A point is calm if its exact count is the same a thousandth of a 1080p pixel away, in three directions."""
    points, limit = offsets(14), 14_000
    with gmpy2.context(precision=200):
        center = gmpy2.mpc(*map(gmpy2.mpfr, SEAHORSE))
        nudged = [[complex(point + way * 2.0**-20) * 2.0**exponent for way in (0, 1, 1j, -1 - 1j)] for point in points]
        counts = np.array([[exact_count(0, center + each, limit) for each in row] for row in nudged])
    calm = (counts == counts[:, :1]).all(1)
    assert calm.sum() >= 4
    generator = Mandelbrot(max_iter=limit)
    found = (
        generator.escape_counts(points * 2.0**exponent, center=SEAHORSE),
        drawn_counts(generator, SEAHORSE, exponent, points),
    )
    assert [np.array(each)[calm].tolist() for each in found] == [counts[calm, 0].tolist()] * 2


@pytest.mark.parametrize(("power", "exponent"), [(2, -1100), (2, -3400), (3, -1500)])
def test_counts_are_exact_past_the_range_of_floats(power, exponent):
    points = offsets(6)
    with mpmath.workprec(200 - exponent):
        # A point whose orbit lands on a repelling cycle, and so has detail at any depth.
        center = mpmath.mpc(0, 1) if power == 2 else mpmath.sqrt(mpmath.expjpi(mpmath.mpf(2) / 3) - 1)
        expected = [
            exact_count(0, center + mpmath.mpc(each) * mpmath.ldexp(1, exponent), 5000, power) for each in points
        ]
        text = mpmath.nstr(center.real, 1100), mpmath.nstr(center.imag, 1100)
    assert drawn_counts(Mandelbrot(max_iter=5000, power=power), text, exponent, points) == expected
    assert len(set(expected)) > 1 and max(expected) < 5000


def test_an_orbit_that_passes_nearer_to_zero_than_floats_go():
    """Around a small copy of the set at the tip of the spike, whose period is 600.

    Orbits there graze |z| = 2 more closely than floats can tell, so this counts to the smooth style's radius.
    """
    period, exponent, points = 600, -2386, offsets(5)
    with mpmath.workprec(2800):
        c = -2 + 1.5 * mpmath.pi**2 / mpmath.mpf(4) ** period
        for _ in range(12):  # Newton's method
            z = slope = 0
            for _ in range(period):
                z, slope = z * z + c, 2 * z * slope + 1
            c -= z / slope
        expected = [
            exact_count(0, c + mpmath.mpc(each) * mpmath.ldexp(1, exponent), 8000, radius=256) for each in points
        ]
        text = mpmath.nstr(c, 800), "0"
    assert drawn_counts(Mandelbrot(max_iter=8000), text, exponent, points, extra=3) == expected
    assert period < min(expected) < 8000


@pytest.mark.parametrize(("power", "height"), [(2, "1e-300"), (3, "1e-300"), (7, "1e-60"), (7, "1e-300")])
def test_counts_are_exact_around_the_nucleus_of_a_very_small_minibrot(power, height):
    """The points that leave it grow apart from those that stay, by more than the range of floats."""
    with gmpy2.context(precision=2600):
        repelling = (
            gmpy2.mpc(1j) if power == 2 else (gmpy2.root_of_unity(power, 1) - 1) ** (gmpy2.mpfr(1) / (power - 1))
        )
        found = find_minibrot((str(repelling.real), str(repelling.imag)), height, power=power)
        exponent, limit = gmpy2.get_exp(gmpy2.mpfr(gmpy2.mpq(*found.size.as_integer_ratio()))) + 1, 24 * found.period
        center, points = gmpy2.mpc(*map(gmpy2.mpq, found.location.center)), offsets(24)
        exact = [center + gmpy2.mpc(each) * gmpy2.exp2(exponent) for each in points]
        expected = [exact_count(0, c, limit, power) for c in exact]
    for accuracy in (discs.FOR_PICTURES, discs.FOR_COUNTS):
        generator = Mandelbrot(max_iter=limit, power=power)
        assert drawn_counts(generator, found.location.center, exponent, points, accuracy=accuracy) == expected
    assert len(set(expected)) > 5


@pytest.mark.parametrize("style", ["smooth", "bands"])
@pytest.mark.parametrize(
    ("place", "exponent"),
    [(SEAHORSE, exponent) for exponent in (-16, -22, -36, -52, -80)]
    + [(("-1.9999991175872608", "0"), -39), ("1e-60", -196), ("1e-60", -140)],
)
def test_series_agree_with_single_steps(place, exponent, style):
    """On counts, on what is inside, and on the slopes that give distances: near rims, between them and on the spike."""
    disc = discs.Disc(discover(6, place).center if isinstance(place, str) else fh.Location(place, 1).center, exponent)
    dynamics, points = Mandelbrot(max_iter=60_000)._dynamics(3 * (style == "smooth")), offsets(1000)
    iterators = [discs.OrbitIterator(dynamics, disc, True, each) for each in (discs.FOR_COUNTS, discs.FOR_PICTURES)]
    exact, quick = (each(points.real.copy(), points.imag.copy()) for each in iterators)
    assert len(iterators[1]._references.series.entries) or place[1] == "0"
    assert np.count_nonzero((exact[kernels.FINAL_SIZE] > 0) != (quick[kernels.FINAL_SIZE] > 0)) <= 2
    escaped = (exact[kernels.FINAL_SIZE] > 0) & (quick[kernels.FINAL_SIZE] > 0)
    exact, quick = exact[:, escaped], quick[:, escaped]
    slopes = [
        np.log2(np.hypot(*out[[kernels.SLOPE_X, kernels.SLOPE_Y]])) + out[kernels.SLOPE_EXPONENT]
        for out in (exact, quick)
    ]
    calm = np.log2(exact[kernels.FINAL_SIZE]) / 2 - slopes[0] > exponent - 16  # so far from the set
    assert calm.sum() > 100
    assert (quick[kernels.COUNT] == exact[kernels.COUNT])[calm].all()
    assert np.abs(slopes[0] - slopes[1])[calm].max() < 0.01


def test_a_julia_sets_constant_keeps_all_its_digits():
    c = ("0.0000000000000000000000003", "1.0000000000000000000000001")
    points = offsets(8) * 1e-14
    with mpmath.workprec(300):
        expected = [exact_count(mpmath.mpc(each), mpmath.mpc(*c), 1000) for each in points]
    assert Julia(c).escape_counts(points, center=(0, 0)).tolist() == expected
    assert Julia(1j).escape_counts(points, center=(0, 0)).tolist() != expected
    assert Julia(f"{c[0]} + {c[1]}i") == Julia(c) != Julia(1j)
    assert Julia("-0.8+0.156i") == Julia()


@pytest.mark.parametrize("c", [0.2501, -0.75 + 0.001j, -1.25 + 0.001j])
def test_an_orbit_that_lingers_is_not_taken_for_inside(c):
    expected = exact_count(0j, complex(c), 100_000)
    assert Mandelbrot(max_iter=100_000).escape_counts(c) == expected < 100_000


@pytest.mark.parametrize("height", [1e-9, 1e-14, 1e-25])
def test_the_default_limit_is_as_good_as_a_very_high_one(height):
    found, ample = (view(Mandelbrot(antialias=1, **given), height=height) for given in ({}, {"max_iter": 300_000}))
    assert inside_share(found) < inside_share(ample) + 0.003 < 0.01
    assert Mandelbrot().max_iter == 1000 and Mandelbrot().escape_counts(0, center=SEAHORSE) == 1000


def test_a_limit_that_leaves_the_view_blank_is_named():
    with pytest.warns(fh.FiddleheadWarning, match="blank.*max_iter"):
        assert inside_share(view(Mandelbrot(max_iter=1000), height=1e-14)) == 1


@pytest.mark.parametrize(
    ("generator", "center"),
    [(Mandelbrot(), (-1.755, 0)), (Mandelbrot(max_iter=50), (-0.1, 0)), (Julia(preset="rabbit"), (0, 0))],
)
def test_a_view_that_is_truly_inside_is_blank_without_a_word(generator, center):
    assert inside_share(view(generator, center, 1e-40)) == 1


def test_a_deep_view_grows_from_its_first_escapes():
    shares = [inside_share(view(Mandelbrot(antialias=1).grown(part), height=1e-14)) for part in (0, 0.6, 0.8, 1)]
    assert shares == sorted(set(shares), reverse=True) and shares[0] > 0.95 and shares[2] < 0.7


@pytest.mark.parametrize("height", [1 / 2, 1 / 64])
def test_the_halo_does_not_jump_where_colours_by_depth_take_over(height):
    before, after = (view(Mandelbrot(), (-2, 0), height * factor) for factor in (1.00001, 0.99999))
    assert difference(before, after) < 0.3


def test_colours_stay_with_a_feature_and_drift_with_depth():
    wide, close = view(Mandelbrot(), (0, 1), 2e-30, size=(128, 128)), view(Mandelbrot(), (0, 1), 1e-30, size=(64, 64))
    assert np.median(np.abs(wide[32:96, 32:96].astype(int) - close)) <= 1
    means = [view(Mandelbrot(), (0, 1), 2.0**-doublings)[..., :3].mean((0, 1)) for doublings in range(100, 136, 4)]
    assert any(red > 2 * blue for red, _, blue in means) and any(blue > 2 * red for red, _, blue in means)


@pytest.mark.parametrize("height", [1e-12, 1e-17, 1e-22])
def test_fine_detail_is_not_grey(height):
    colors = view(Mandelbrot(antialias=2), height=height)[..., :3].astype(float)
    assert np.median(1 - colors.min(2) / np.maximum(colors.max(2), 1)) > 0.3


@pytest.mark.parametrize("rotation", [0, 90, 200])
def test_relief_is_lit_from_the_upper_left_of_the_screen(rotation):
    flat, lit = (brightness(view(Julia(c=0, relief=r, fill_frame=True), (0, 0), 3, rotation, (60, 60))) for r in (0, 1))
    assert lit[11, 16] > 1.2 * flat[11, 16] and lit[-12, -17] < 0.5 * flat[-12, -17]


@pytest.mark.parametrize("move", [{"rotation": 300}, {"position": (0.02, 0)}])
@pytest.mark.parametrize("rotation", [0, 150])
def test_the_light_stays_there_while_the_set_moves(move, rotation):
    scene = fh.Scene((60, 60), camera=fh.Camera((0, 0), 6), background="black")
    disc = scene.add(Julia(c=0, relief=1, fill_frame=False), rotation=rotation)
    scene.play(disc.to(**move))
    at_rest, moving = (scene.frame(time)[..., :3].astype(float) for time in (0, 0.6))
    assert np.abs(moving - at_rest).mean() < 0.25 * np.abs(at_rest - at_rest[::-1, ::-1]).mean()


@pytest.mark.parametrize("coloring", ["stripes", "trap"])
@pytest.mark.parametrize("power", [2, 3])
def test_a_pattern_shows_and_has_no_edge_where_the_count_changes(coloring, power):
    plain, woven = (
        brightness(
            view(
                Julia(c=0, power=power, coloring=name, antialias=1, fill_frame=True), (1.06, 0.05), 1e-4, size=(1000, 1)
            )
        )[0]
        for name in ("depth", coloring)
    )
    assert np.abs(woven - plain).max() > 8 and np.abs(np.diff(woven)).max() < 4


@pytest.mark.parametrize(
    "options", [{"coloring": "stripes"}, {"coloring": "trap"}, {"relief": 1}, {"color_inside": True}]
)
def test_looks_do_not_jump_where_floats_end(options):
    switch = 2.0**discs.DEEP_EXPONENT / np.hypot(16 / 9, 1)
    before, after = (view(Mandelbrot(**options), (0, 1), switch * factor) for factor in (1.00001, 0.99999))
    assert difference(before, after) < 0.3


@pytest.mark.parametrize(
    "options", [{"coloring": "stripes"}, {"coloring": "trap"}, {"relief": 1}, {"color_inside": True}]
)
def test_mirroring_keeps_every_look(options):
    centered, shifted = (view(Julia(preset="rabbit", **options), (x, 0), 2.4) for x in (0, 1e-7))
    assert difference(centered, shifted) < 0.05


def test_the_inside_can_be_coloured_and_the_frame_filled():
    plain, colored = still(Mandelbrot()), still(Mandelbrot(color_inside=True))
    inside = (plain == INSIDE).all(2)
    assert len(np.unique(colored[inside], axis=0)) > 30 and np.array_equal(ink(plain), ink(colored))
    assert ink(plain).min() == 0
    assert all(ink(view(Mandelbrot(fill_frame=True), (0, 0), height)).min() == 1 for height in (4, 1e90))


def test_the_count_colouring_follows_its_curve():
    """For c = 0 the smooth count is known: log₂(ln 2 / ln |z|)."""
    palette = fh.Palette(["black", "white"])
    generator = Julia(c=0, coloring="count", curve="square-root", contrast=20, palette=palette, fill_frame=True)
    row = view(generator.replace(antialias=1), (1.3, 0), 0.005, size=(100, 1))[0]
    counts = np.log2(np.log(2) / np.log(np.linspace(1.0525, 1.5475, 100)))
    assert row[:, 0] == pytest.approx(255 * palette(20 * np.sqrt(counts) / 64)[:, 0], abs=2)


@pytest.mark.parametrize("name", Mandelbrot.presets)
def test_a_named_place_opens_with_detail(name):
    frame = still(Mandelbrot(preset=name, antialias=1), (64, 36))
    assert ink(frame).min() == 1 and brightness(frame).std() > 15 and inside_share(frame) < 0.2


def test_ctrl_c_stops_a_long_reference_orbit():
    view(Mandelbrot(), height=1e-14)  # so that the other process has nothing to compile
    process = spawn("draw mandelbrot max_iter=1e7 --center=-0.7,0.01 --height 1e-2900 -o never.png")
    time.sleep(4)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=30)[1] and process.returncode in (130, -signal.SIGINT)
