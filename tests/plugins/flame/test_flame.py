import json
from pathlib import Path

import numpy as np
import pytest
from numba.core import event

import fiddlehead as fh
from fiddlehead.preview.adjusting import adjusted
from fiddlehead.preview.controls import describe
from fiddlehead.preview.snippet import as_python
from fiddlehead.scene.scene import film_of
from fiddlehead.testing import check_generator
from fiddlehead_chaos import ChaosGame
from fiddlehead_flame import Flame, Map, affines
from fiddlehead_flame.flame import genome_of
from fiddlehead_flame.maps import at_phase
from fiddlehead_flame.render import walk
from fiddlehead_flame.render.tables import tables_of
from fiddlehead_ifs import IFS
from pictures import animation, centroid, difference, extent, ink, picture, stage, still

FEW = 200_000
SHARP = {"estimator_radius": 0, "filter": 0}


def square(colors=("white",), maps=None, **values):
    """An even density of 1 over the unit square."""
    maps = maps or [Map("square")]
    return Flame(maps, palette=list(colors), **SHARP | {"points": 2e6} | values)


def mean_color(flame, background="black"):
    return still(flame, (8, 8), fh.Camera((0, 0), 0.5), background)[..., :3].mean((0, 1))


def sampled(flame, orbits=64, length=500):
    blocks = walk.blocks(tables_of(genome_of(flame).at(flame.phase).unfolded()), flame.seed, range(orbits), length)
    points = walk.OrbitPoints(
        *map(np.concatenate, zip(*([each.copy() for each in block] for block in blocks), strict=True))
    )
    return walk.OrbitPoints(*(each[np.argsort(points.counter)] for each in points))


def frames(generator, change, times, size=(96, 72), **options):
    scene = fh.Scene(size, **{"background": None, **options})
    scene.play(change(scene.add(generator)), duration=1, ease="linear")
    return [scene.frame(t) for t in times]


def test_red_and_blue_points_make_purple():
    maps = [Map("square", color=color, color_speed=1) for color in (0, 1)]
    red, green, blue = mean_color(square(["red", "lime", "blue"], maps))
    assert green < 1 and red == pytest.approx(blue, abs=2) and red > 100


@pytest.mark.parametrize(
    ("brightness", "gamma", "threshold", "vibrancy", "power"),
    [
        (1, 2, 0, 1, -1),
        (0.05, 3, 0.1, 1, -1),
        (1, 3, 0, 0.3, -1),
        (9, 2, 0, 1, -1),
        (9, 2, 0, 1, 1),
        (9, 2, 0, 1, -0.3),
    ],
)
def test_tone_follows_flam3s_formulas(brightness, gamma, threshold, vibrancy, power):
    color, ground = np.array([204, 102, 51]) / 255, np.array([0, 0, 0.4])
    level = brightness * 268 / 256 * np.log(2)
    alpha = level ** (1 / gamma)
    if level < threshold:
        alpha = (1 - level / threshold) * level * threshold ** (1 / gamma - 1) + level / threshold * alpha
    vivid = vibrancy * color * alpha
    if (most := vivid.max()) > 1:
        vivid = 1 - (1 - vivid / most) * most**-power if power >= 0 else vivid * ((1 + power) / most - power)
    expected = vivid + (1 - vibrancy) * (color * level) ** (1 / gamma) + (1 - min(alpha, 1)) * ground
    tone = {"gamma": gamma, "gamma_threshold": threshold, "vibrancy": vibrancy, "highlight_power": power}
    found = mean_color(square(["#cc6633"], brightness=brightness, **tone), ground)
    assert found == pytest.approx(255 * np.clip(expected, 0, 1), abs=1.5)


def test_half_the_opacity_is_a_tenth_of_the_weight():
    found = mean_color(square(maps=[Map("square", opacity=0.5)], brightness=4, gamma=1))
    assert found[0] == pytest.approx(268 * 4 * np.log(1.1), abs=1.5)


def test_a_crowded_cell_does_not_overflow():
    dot = square(maps=[Map(linear=0)], brightness=0.05, gamma=1, points=3e6)
    assert still(dot, (9, 9), fh.Camera((0, 0), 0.9), "black")[4, 4, 0] == int(268 * 0.05 * np.log(101))


@pytest.mark.parametrize("supersample", [1, 2, 3])
def test_the_filters_spread_a_lone_point_as_gaussians(supersample):
    def spread(**filters):
        dot = square(maps=[Map(linear=0)], gamma=1, supersample=supersample, **{"points": 1} | filters)
        light = ink(still(dot.replace(brightness=5 * supersample), (41, 41), fh.Camera((0.01, 0.01), 20))).sum(0)
        return np.sqrt(np.cov(np.arange(41), aweights=light, bias=True))

    assert spread(filter=4) == pytest.approx(2, rel=0.06)
    assert spread(estimator_radius=6, filter=0.5) == pytest.approx((6 + 1 / supersample) / 3, rel=0.06)
    assert spread(estimator_radius=6, points=1e5, filter=0.5) < 0.6  # a crowd stays sharp


def test_weights_and_chaos_choose_the_maps():
    maps = [Map(scale=0.5, weight=1, chaos=[0]), Map(scale=0.5, weight=2, chaos=[3, 0.5]), Map(scale=0.5, weight=1)]
    drawn = sampled(Flame(maps), length=2000).map.reshape(64, -1)
    counts = np.histogram2d(drawn[:, :-1].ravel(), drawn[:, 1:].ravel(), 3)[0]
    expected = [[0, 2 / 3, 1 / 3], [0.6, 0.2, 0.2], [0.25, 0.5, 0.25]]
    assert counts / counts.sum(1, keepdims=True) == pytest.approx(np.array(expected), abs=0.015)


def test_a_final_map_leaves_the_orbit_alone_and_its_opacity_is_its_chance():
    plain = Flame([Map(scale=0.5, shift=(x, 0)) for x in (0, 1)])
    before, after = (
        sampled(plain),
        sampled(plain.replace(final=Map(shift=(10, 0), opacity=0.25, color=1, color_speed=1))),
    )
    is_moved = after.x > 5
    assert is_moved.mean() == pytest.approx(0.25, abs=0.01) and np.allclose(after.x - 10 * is_moved, before.x)
    assert np.allclose(after.color, np.where(is_moved, 1, before.color))


def test_y_points_up_and_an_ifs_is_a_flame():
    fern = IFS()
    assert np.allclose(Flame(fern.maps).bounds(), fern.bounds(), atol=0.25)
    assert np.allclose(extent(still(Flame(fern.maps, points=FEW, **SHARP))), extent(still(fern)), atol=0.03)


def test_symmetry_is_exact():
    flame = Flame([Map("swirl", scale=0.6, shift=(0.5, 0.2)), Map(scale=0.3)], symmetry=-4, points=4e6)
    frame = still(flame, (64, 64), fh.Camera((0, 0), 3))
    assert max(difference(frame, np.rot90(frame)), difference(frame, frame[:, ::-1])) < 1 < ink(frame).mean() * 20


def test_an_orbit_that_runs_away_starts_again():
    assert ink(still(Flame([Map(scale=40), Map("blur")], points=FEW), camera=fh.Camera((0, 0), 3))).mean() > 0.1
    assert np.isfinite(Flame([Map(scale=1e20), Map("mobius")]).bounds()).all()


def test_a_quarter_of_the_loop_turns_the_columns_and_applies_motion():
    map_ = Map(affine=affines.from_coefs((2, 0, 0, 1, 3, 4)), motion=[{"wave": "triangle", "swirl": 0.5}])
    assert affines.coefs(at_phase(map_, 0.25).affine) == pytest.approx([0, 2, -1, 0, 3, 4])
    assert [at_phase(map_, phase).variations["swirl"] for phase in (0, 0.25, 0.75)] == [0, 0.5, -0.5]
    assert at_phase(map_.replace(animate=False), 0.25).affine == map_.affine


def test_the_loop_is_seamless_and_neither_boils_nor_pumps():
    flame = Flame(preset="snowflake", points=FEW, estimator_radius=0)
    first, nudged, middle, last = frames(flame, lambda node: node.to(phase=1), [0, 1e-6, 0.4, 1])
    grain = difference(first, frames(flame.replace(seed=1), lambda node: node.to(phase=1), [0])[0])
    assert np.array_equal(first, last) and difference(first, nudged) < grain / 10 < difference(first, middle) / 10
    light = [ink(frame).sum() for frame in frames(flame, lambda node: node.to(phase=0.01), np.linspace(0, 1, 8))]
    assert np.abs(np.diff(light, 2)).max() < 0.01 * light[0]


def test_pixels_do_not_depend_on_the_threads(monkeypatch):
    flame, found = Flame(preset="coral", points=1_234_567, supersample=2), []
    for threads in (1, 5):
        monkeypatch.setenv("FIDDLEHEAD_THREADS", str(threads))
        monkeypatch.setattr("os.cpu_count", lambda count=threads: count)
        found.append(still(flame))
    assert np.array_equal(*found)


def test_growth_ends_in_the_whole():
    flame = Flame(preset="coral", points=FEW)
    early, later, whole = frames(flame, lambda node: node.grow(), [0.2, 0.9, 1])
    assert 0 < ink(early).sum() < ink(whole).sum() / 2 and difference(later, whole) < difference(early, whole) / 3


def test_matrices_mix_by_angle_and_by_equal_factors():
    start, end = (Map(affine=affines.from_coefs(each)) for each in ((1, 0, 0, 1, 0, 0), (0, 4, -4, 0, 2, 2)))
    assert affines.coefs(start.mix(end, 0.5).affine) == pytest.approx([*[2**0.5] * 2, -(2**0.5), 2**0.5, 1, 1])
    assert Map().mix(Map("julian", julian_power=5), 0.25).variations == {
        "linear": 0.75,
        "julian": 0.25,
        "julian_power": 5,
        "julian_dist": 1,
    }


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (Flame(preset="coral"), Flame(preset="bubbles", phase=0.3)),
        (
            Flame(preset="snowflake"),
            Flame([Map("curl", curl_c1=0.2, scale=0.6, chaos=[0, 2]), Map("rings", scale=0.3, shift=(0.5, 1))] * 3),
        ),
        (IFS(), Flame(preset="coral")),
        (Flame(preset="coral"), ChaosGame()),
    ],
)
def test_a_morph_leaves_one_and_reaches_the_other_and_stays_in_sight(first, second):
    def change(node):
        return node.morph(second.replace(points=FEW), fit=True)

    start, just_after, *middle, just_before, end = frames(
        first.replace(points=FEW), change, [0, 1e-5, 0.3, 0.7, 1 - 1e-5, 1]
    )
    assert max(difference(start, just_after), difference(just_before, end)) < 0.3
    for frame in middle:
        assert ink(frame).sum() > ink(start).sum() / 8 and np.abs(centroid(frame) - (48, 36)).max() < 18
    assert second.morphed_from(first, 0.5) or first.morphed(second, 0.5)  # it is no cross-fade


def test_a_flame_and_a_shape_cross_fade():
    half, whole = frames(fh.Circle(), lambda node: node.morph(Flame(preset="coral", points=FEW)), [0.5, 1])
    assert 0.4 < ink(half)[36, 48] <= 1 and ink(whole).any()


@fh.kernel
def stripe(z, seed, weight, width=1.0):
    return complex(width * (fh.noise(seed, 0) - 0.5), weight)


def test_a_variation_of_ones_own():
    flame = Flame([Map(stripe, stripe=2, stripe_width=3)])
    points = sampled(flame)
    assert (points.y == 4).all() and np.ptp(points.x) == pytest.approx(6, abs=0.01)
    check_generator(flame.replace(points=1e4), "pickles")
    with pytest.raises(fh.FiddleheadError, match="stripe is code"):
        flame.maps[0].to_json()


def test_changing_numbers_compiles_nothing():
    maps = [Map("swirl", bubble=0, scale=0.5), Map(shift=(1, 0), scale=0.5)]
    still(Flame(maps, points=1e4, final=Map()))
    edited = [maps[0].replace(bubble=2, chaos=[0, 1], opacity=0.5), *maps]
    with event.install_recorder("numba:compile") as compiled:
        still(Flame(edited, points=2e4, symmetry=3, supersample=2, vibrancy=0, estimator_radius=0, gamma=2, phase=0.1))
    assert not compiled.buffer


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Map("sphericle"), "did you mean 'spherical'"),
        (lambda: Map(julian_power=3), "parameter of julian"),
        (lambda: Map(weight=-1), "weight=-1 must be at least 0"),
        (lambda: Map(scale=2, affine=(1, 0, 0, 1, 0, 0)), "not both"),
        (lambda: Map(lambda z: z), "@fh.kernel"),
        (lambda: Map(fh.kernel(lambda x, y: x)), "needs a default for y"),
        (lambda: Flame([Map(weight=0)]), "weight 0"),
        (lambda: Flame([Map(), {"post": [1, 2]}]), "map 2: post has 2 numbers"),
        (lambda: Flame([Map()] * 9, symmetry=-16), "limit of 256"),
    ],
)
def test_mistakes_are_named(make, words):
    with pytest.raises(fh.FiddleheadError, match=words):
        make()


def test_every_preset_and_seed_is_framed_and_has_detail_and_its_own_look():
    flames = [*(Flame(preset=name) for name in Flame.presets), *(Flame(seed=seed) for seed in range(14))]
    pictures = [still(flame.replace(points=FEW), (64, 64)) for flame in flames]
    assert len(Flame.presets) >= 12
    for index, frame in enumerate(pictures):
        assert 0.08 < ink(frame).mean() < 0.8 and ink(frame)[[0, -1]].mean() < 0.3, index
        assert min(difference(frame, other) for other in pictures[index + 1 :] or [0 * frame]) > 4, index


def test_a_seed_gives_the_random_flame_that_it_always_has():
    stored = json.loads((Path(__file__).parent / "random_flames.json").read_text())
    for seed, maps in stored.items():
        flame = Flame(seed=int(seed)).with_maps()
        assert np.allclose([each.affine for each in flame.maps], maps, atol=1e-5)
    assert np.array_equal(still(flame.replace(points=1e4)), still(Flame(seed=int(seed), points=1e4)))


def test_it_conforms():
    check_generator(Flame(preset="coral", points=1e6), "repeatable", "stateless", "bounds", "framing", "pickles")


def test_it_survives_every_extreme(monkeypatch):
    monkeypatch.setattr("fiddlehead_flame.render.drawing.FEWEST_DRAFT_POINTS", 1000)
    check_generator(Flame(preset="coral"), "extremes", "tweens")


def test_a_recipe_draws_it_again(cli):
    maps = '[{"swirl": 1, "scale": 0.6}, {"shift": [1, 0], "scale": 0.5}]'
    cli(f"draw flame 'maps={maps}' points=1e5 --size 48x32 -o a.png")
    cli("draw a.png -o b.png")
    assert np.array_equal(picture("a.png"), picture("b.png")) and fh.load("a.png").maps[0].variations == {"swirl": 1}


def test_workers_and_a_page_get_the_same_picture():
    scene = stage((48, 48), 4, fps=4, loop=True)
    flame = Flame([Map(stripe, swirl=1, scale=0.6), Map(scale=0.5, shift=(1, 0))], points=5e4)
    scene.play(scene.add(flame, glow=0.3).to(phase=1), duration=1, ease="linear")
    assert np.array_equal(animation(scene.save("one.apng"))[0], animation(scene.save("two.apng", workers=2))[0])
    assert "<image" in scene.save("flame.svg").read_text()


def test_a_gliding_flame_looks_as_a_resting_one():
    scene = stage((160, 120), 8)
    scene.play(scene.add(Flame(preset="coral")).to(position=(1, 0)), duration=1, ease="linear")
    assert ink(scene.frame(0.999)).sum() == pytest.approx(ink(scene.frame(1.5)).sum(), rel=0.05)


def test_the_preview_edits_its_maps_and_copies_it_as_python():
    (scene := fh.Scene((32, 32))).add(Flame(preset="coral"))
    controls = describe(film_of(scene), film_of(scene).graph.nodes()[0], 0)
    maps = next(each["value"] for each in controls if each["name"] == "maps")
    film = adjusted(film_of(scene), {"held": {"0": {"maps": json.dumps(maps[:2])[1:-1]}}}).film
    exec(as_python(film, 0, film.graph.nodes()[0]), scope := {})
    assert film_of(scope["scene"]).graph.nodes()[0].content.first.maps == Flame(preset="coral").maps[:2]


def test_a_flame_spins_on_smoothly_through_a_morph():
    maps = [Map(scale=0.5, shift=(1, 0)), Map(scale=0.5, rotation=20)]
    scene = fh.Scene()
    node = scene.add(Flame(maps))
    scene.drive(node, phase=lambda t: 2 * t, brightness=lambda t: 1 + t)
    scene.play(node.morph(Flame([each.replace(animate=False) for each in maps])))
    flames = [node.at(time) for time in np.linspace(0, 1, 81)]
    rows = np.array([genome_of(each).at(each.phase).maps[0].affine for each in flames])
    assert (flames[40].phase, flames[40].brightness) == (1, 1.5) and np.abs(np.diff(rows, axis=0)).max() < 0.2


def test_a_view_too_close_for_the_points_has_a_notice():
    flame = Flame([Map(scale=0.5, shift=each) for each in ((0, 0), (0.5, 0), (0.25, 0.5))], points=1e5)
    with pytest.warns(fh.FiddleheadWarning, match="too few of its points"):
        still(flame, (32, 18), fh.Camera((0.5, 0), 1e-6))
    for camera in (fh.Camera((0.5, 0), 0.1), fh.Camera((1.5, 0), 1e-6)):
        still(flame, (32, 18), camera)


def test_a_flame_spins_while_it_comes_from_an_ifs():
    scene = fh.Scene()
    node = scene.add(IFS())
    scene.play(node.morph(Flame([Map(scale=0.5, shift=(1, 0)), Map(scale=0.5)])))
    scene.drive(node, phase=lambda t: t / 2)
    assert (node.at(0.5).flame.phase, node.at(1).phase) == (0.25, 0.5)


def test_a_maps_matrix_is_an_affine_that_prints_and_is_given_as_six_numbers():
    matrix = fh.Affine.shift(1, 0) @ fh.Affine.turn(90, 2, 2)
    map_ = Map(matrix)
    assert map_ == Map(scale=2, rotation=90, shift=(1, 0)) == Map(map_.affine) == eval(repr(map_))
    assert map_.affine(1, 0) == (1, 2) and repr(map_.affine) == "(0.0, -2.0, 2.0, 0.0, 1.0, 0.0)"
