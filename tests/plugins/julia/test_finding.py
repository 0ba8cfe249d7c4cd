"""Finding minibrots and places, diving to them, and keeping them."""

import cmath
import hashlib
import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import gmpy2
import mpmath
import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.scene.sketch import Sketch
from fiddlehead_julia import Julia, Mandelbrot, discover, find_minibrot
from fiddlehead_julia.places.nucleus import Orbits, precisely
from pictures import picture

SEAHORSE = ("-0.743643887037158704752191506114774", "0.131825904205311970493132056385139")
_tip = (cmath.rect(1, 0.8 * math.pi) - 1) ** 0.25  # the orbit of 0 lands on a fixed point after two steps
QUINTIC_TIP = _tip.real, _tip.imag


def exactly(location):
    return mpmath.mpc(*(mpmath.mpf(part.numerator) / part.denominator for part in location.center))


def decades(height):
    return math.log10(Fraction(height).numerator) - math.log10(Fraction(height).denominator)


@pytest.mark.parametrize(
    ("center", "height", "period", "nucleus", "size", "turn"),
    [
        ((-1.76, 0), 0.02, 3, ("-1.754877666246692760", 0), 0.01904, 0),
        (SEAHORSE, 1e-14, 998, ("-0.743643887037158870778064543", "0.131825904205312292821097355"), 6.26e-16, -50.13),
        ((0, 1), 1e-20, 55, ("-6.0775702602817e-21", "1.0000000000000000000030326348847742"), 6.961e-41, 82.65),
    ],
)
def test_known_minibrots_are_found(center, height, period, nucleus, size, turn):
    found = find_minibrot(center, height)
    assert (found.period, found.size) == (period, pytest.approx(size, rel=1e-3, abs=0))
    assert found.location.rotation == pytest.approx(turn, abs=0.01)
    assert math.dist((0, 0), np.subtract(found.location.center, fh.Location(nucleus, 1).center)) < 1e-10 * height


@pytest.mark.parametrize(
    ("center", "height", "power"),
    [((0, 1), "1e-320", 2), ((0, 0), 3, 3), (QUINTIC_TIP, 1e-12, 5), ((-0.75, 0.1), 0.02, 2)],
)
def test_what_is_found_is_a_copy_of_the_whole_set_in_the_view(center, height, power):
    """The copy's own bulb of period 2 is where its size and turn say, and its nucleus repeats at no lower period."""
    found = find_minibrot(center, height, power=power)
    with mpmath.workdps(40 - 2 * int(decades(found.size))):
        nucleus, (top, bottom) = exactly(found.location), Fraction(found.size).as_integer_ratio()
        scale = mpmath.mpf(top) / bottom * cmath.rect(1, math.radians(found.location.rotation))

        def returns(c, steps):
            z, slope = 0, 0
            for _ in range(steps):
                z, slope = z**power + c, power * z ** (power - 1) * slope + 1
            return abs(z / slope / scale)

        assert returns(nucleus, found.period) < 1e-9
        assert all(returns(nucleus, part) > 1 for part in range(1, found.period) if found.period % part == 0)
        assert returns(nucleus + scale * cmath.rect(1, math.pi / (power - 1)), 2 * found.period) < 0.12
        assert abs(nucleus - mpmath.mpc(*center)) < 1.03 * mpmath.mpf(height)


def test_bulbs_are_passed_over_and_no_lower_period_is_in_the_view():
    assert find_minibrot((-0.5, 0), 3).period == 3
    assert complex(*find_minibrot((-0.12, 0.85), 0.5, aspect=1).location.center) == pytest.approx(
        -0.15652 + 1.03225j, abs=1e-5
    )


@pytest.mark.parametrize("power", [3, 4, 8, 16])
def test_every_power_s_whole_set_has_one_of_period_3(power):
    assert find_minibrot((0, 0), 3, power=power).period == 3


@pytest.mark.parametrize("power", [2, 3, 8])
@pytest.mark.parametrize(("turns", "period"), [(1, 2), (1, 3), (2, 5), (1, 12), (5, 12), (1, 40)])
def test_a_bulb_of_the_main_body_is_no_minibrot(power, turns, period):
    """Each grows from where the fixed point's multiplier is that root of 1."""

    def body(radius):
        fixed = (cmath.rect(radius, math.tau * turns / period) / power) ** (1 / (power - 1))
        return fixed - fixed**power

    with precisely(128):
        found = Orbits(power).nucleus(gmpy2.mpc(body(1 + 1.05 / period**2)), period, 1)
    assert abs(complex(found.c) - body(1)) < 1.5 / period**2
    assert not found.is_minibrot


def test_no_lower_period_is_missed_in_random_views():
    """Against every minibrot up to period 7, of which there are 1, 3, 11, 20 and 57."""
    nuclei = {}
    for period in range(2, 8):
        with precisely(128):
            guesses = (complex(x, y) for x in np.linspace(-2, 0.5, 60) for y in np.linspace(0, 1.2, 12))
            starts = [*guesses, *(-2 + np.linspace(0, 0.8, 200) ** 2)]
            found = (Orbits().nucleus(gmpy2.mpc(each), period, 9) for each in starts)
            nuclei |= {
                np.round(c, 9): period
                for each in found
                if each and each.is_minibrot
                for c in (complex(each.c), complex(each.c).conjugate())
            }
    assert np.bincount(list(nuclei.values())).tolist()[3:] == [1, 3, 11, 20, 57]
    random, places = np.random.default_rng(0), np.array(list(nuclei))
    for _ in range(25):
        height = 10 ** random.uniform(-2, 0)
        center = random.choice(places) + height * complex(*random.uniform(-0.45, 0.45, 2))
        inside = [
            period for c, period in nuclei.items() if max(abs((c - center).real), abs((c - center).imag)) < height / 2
        ]
        assert find_minibrot(center, height, aspect=1).period == min(inside)


def test_its_location_shows_it_whole_and_upright():
    def inside(location):
        scene = fh.Scene((96, 54), camera=fh.Camera(location), background=None)
        scene.add(Mandelbrot(style="filled", max_iter=3000))
        return scene.frame(0)[..., 3] > 128

    copy, whole = inside(find_minibrot((0, 1), 1e-5).location), inside(fh.Location((0, 0), 4.4))
    assert (copy & whole).sum() > 0.85 * whole.sum()


@pytest.mark.parametrize(("center", "height"), [((0, 0), 0.1), ((1, 1), 0.1), ((-1, 0), 0.1), ((-0.75, 0), 1e-6)])
def test_it_says_when_there_is_none(center, height):
    with pytest.raises(fh.FiddleheadError, match="no minibrot in this view with a period of up to 2,000"):
        find_minibrot(center, height, max_period=2000)


def test_it_reports_its_steps_and_can_be_interrupted():
    def interrupt(steps):
        if steps > 10_000:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        find_minibrot((-0.75, 0), 1e-9, progress=interrupt)


@pytest.mark.parametrize("height", ["1e-4", "1e-8", "1e-15", "1e-60"])
def test_a_discovered_place_is_about_that_deep_and_ends_on_a_minibrot(height):
    places = [discover(seed, height) for seed in range(-1, 3)]
    assert len({place.center for place in places}) == 4
    for place in places:
        assert abs(decades(place.height) - decades(height)) < 3
        found = find_minibrot(place)
        assert 1 / 91 < found.size / place.height < 1 / 7


def test_a_minibrot_on_the_border_of_a_deep_one_is_in_the_middle_of_its_view():
    """It is placed as a copy of the whole set's, with no search."""
    scene = fh.Scene((33, 33), camera=fh.Camera(discover(2, "1e-100")), background=None)
    scene.add(Mandelbrot(antialias=1, inside="#00ff00"))
    inside = (scene.frame(0) == (0, 255, 0, 255)).all(2)
    assert inside[16, 16] and inside.mean() < 0.1


def test_a_seed_s_place_never_changes():
    """Recipes hold only the seed."""
    places = [repr(discover(seed, "1e-20")) for seed in (1, 2, 3)]
    assert hashlib.sha256(repr(places).encode()).hexdigest().startswith("9dba02671da1001c")


def test_one_command_dives_to_a_seed_s_place_and_its_recipe_keeps_it(cli):
    for words in ("seed=7", "--seed 7"):
        cli(f"draw mandelbrot discover=1e-9 {words} --dive --size 48x27 -o end.png")
        scene = Sketch.of("end.png").scene()
        assert scene.camera.at(scene.duration).center == discover(7, "1e-9").center
    cli("draw mandelbrot discover=1e-9 --sheet seed=6..7 --size 96x32 -o sheet.png")
    cli("draw sheet.png --entry seed=7 --size 48x27 -o chosen.png")
    cli("draw mandelbrot discover=1e-9 seed=7 --size 48x27 -o alone.png")
    assert np.array_equal(picture("chosen.png"), picture("alone.png"))
    cli.refuses("draw mandelbrot discover=1 -o a.png", "height=1 must be from")
    cli.refuses("draw mandelbrot discover=1e-9 power=3 -o a.png", "power=2")


def dives(scene, place):
    scene.play(scene.camera.dive(place))
    return [scene.camera.at(time) for time in np.linspace(0, scene.duration, 40)]


def test_a_camera_dives_as_the_command_line_does():
    sketch, place = Sketch.of("mandelbrot"), Mandelbrot(preset="locket").location
    sketch.assign(["preset=locket"])
    sketch.settings["dive"] = True
    expected = sketch.scene()
    for generator, camera in [
        (Mandelbrot(), None),
        (Mandelbrot(preset="locket"), None),
        (Mandelbrot(), fh.Camera(place)),
    ]:
        (scene := fh.Scene(camera=camera)).add(generator)
        views = dives(scene, place)
        assert scene.duration == expected.duration
        for view, time in zip(views, np.linspace(0, scene.duration, 40), strict=True):
            other = expected.camera.at(time)
            assert view.height == pytest.approx(other.height, rel=1e-9, abs=0)
            assert math.dist((0, 0), np.subtract(view.center, other.center)) < 1e-6 * view.height


@pytest.mark.parametrize("heights", [(1e-3, 1e-30), (1e-30, 1e-3)])
def test_a_later_dive_starts_where_the_camera_is_and_keeps_the_deeper_view_in_sight(heights):
    start, end = (
        fh.Location((Fraction(each) / 4, 1), each, turn) for each, turn in zip(heights, (170, -170), strict=True)
    )
    views = dives(fh.Scene(camera=fh.Camera(start)), end)
    deeper = min(start, end, key=lambda each: each.height)
    assert (views[0].center, views[-1].center, views[-1].rotation) == (start.center, end.center, 190)
    assert all(abs(view.center[0] - deeper.center[0]) <= view.height / 2 for view in views)


@pytest.mark.parametrize(
    "generator",
    [
        Mandelbrot(preset="coral"),
        Mandelbrot(discover="1e-12", seed=4, inside=None),
        Mandelbrot(
            power=3, max_iter=300, coloring="count", palette="prism", location=fh.Location((0.42, 0.7), 0.1, 30)
        ),
    ],
    ids=["named", "discovered", "cubic"],
)
def test_a_kfr_file_reopens_as_the_same_picture(generator):
    fh.draw(generator, "place.kfr")
    first, again = (picture(fh.draw(each, "a.png", size=(64, 36))) for each in (generator, "place.kfr"))
    assert np.abs(first.astype(int) - again).mean() < 0.5


def test_the_rest_of_a_kfr_file_gives_other_programs_the_place_and_counted_colours():
    place = fh.Location(SEAHORSE, 1e-5, 20)
    generator = Mandelbrot(
        coloring="count", palette="prism", max_iter=2000, fill_frame=True, bailout=1e4, location=place
    )
    lines = fh.draw(generator, "place.kfr").read_text().splitlines()
    Path("plain.kfr").write_text("\n".join(line for line in lines if not line.startswith("Fiddlehead")))
    first, again = (picture(fh.draw(each, "a.png", size=(64, 36))) for each in (generator, "plain.kfr"))
    assert np.abs(first.astype(int) - again).mean() < 2


def test_a_kfr_file_s_own_line_is_checked_and_names_no_file():
    text = fh.draw(Mandelbrot(), "place.kfr").read_text()
    Path("mine.map").write_text("0 0 0\n255 0 0")
    for old, new, message in [
        ('"version": 1', '"version": 2', "upgrade"),
        ('"relief"', "x", "damaged"),
        ('"#0f1238"', '"mine.map"', "mine.map"),
    ]:
        Path("bad.kfr").write_text(text.replace(old, new))
        with pytest.raises(fh.FiddleheadError, match=message):
            fh.load("bad.kfr")
    with pytest.raises(fh.FiddleheadError, match="one view of the Mandelbrot set, and the scene shows 0"):
        fh.draw(Julia(), "julia.kfr")


def test_a_search_leaves_the_names_of_frames_as_they_were():
    script = """
from fiddlehead.farm.fingerprint import Fingerprints
from fiddlehead_julia import Mandelbrot, discover, find_minibrot
before = Fingerprints().of_class(Mandelbrot)
discover(1, 1e-9), find_minibrot((-1.76, 0), 0.02)
assert Fingerprints().of_class(Mandelbrot) == before
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
