"""Wild flames, mutants and hybrids."""

import hashlib
import json

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.params import typed
from fiddlehead_flame import Flame, Map
from pictures import difference, picture, still

SIZE = (64, 36)
LACE = Flame(preset="lace", points=200_000)


def wild(seed, **values):
    return Flame(style="wild", seed=seed, points=200_000, **values)


def small(flame):
    return still(flame, SIZE, background="black")


def lit(frame):
    return frame[..., :3].max(2) > 24


def digest(*flames):
    names = ("maps", "final", "symmetry", "palette", "brightness", "gamma", "location")
    stored = [typed.to_json({name: getattr(each.with_maps(), name) for name in names}) for each in flames]
    stored = json.loads(json.dumps(stored), parse_float=lambda text: round(float(text), 5) + 0.0)
    return hashlib.sha256(json.dumps(stored, sort_keys=True).encode()).hexdigest()[:16]


def test_what_a_seed_gives_never_changes():
    """Recipes hold only the seed and the child's number."""
    assert digest(*map(wild, range(12))) == "43dad6b32e64e65a"
    assert digest(*(LACE.mutated(0.5, seed) for seed in range(12))) == "747f7f78d778aa85"
    assert digest(*(LACE.crossed(wild(3), seed) for seed in range(6))) == "bb0e0fb1b64654bc"


@pytest.mark.parametrize("seed", range(12))
def test_a_wild_flame_fills_the_frame_and_moves_in_its_loop(seed):
    frame = small(wild(seed))
    assert lit(frame).mean() > 0.45 and frame[..., :3].std() > 25
    assert max(difference(frame, small(wild(seed, phase=phase))) for phase in (0.25, 0.6)) > 8


def test_wild_flames_have_colours_of_their_own_and_few_are_symmetric():
    frames = [small(wild(seed)) for seed in range(12)]
    assert len({wild(seed).with_maps().palette for seed in range(12)}) == 12
    turned = [min(difference(each, each[::-1, ::-1]), difference(each, each[:, ::-1])) for each in frames]
    assert np.count_nonzero(np.array(turned) > 10) >= 8


def test_a_wild_flame_is_its_written_out_self_and_keeps_what_is_given(cli):
    flame = wild(3)
    assert np.array_equal(small(flame), small(flame.with_maps()))
    place = fh.Location((0, 0), 5)
    given = flame.replace(palette="ember", location=place, brightness=8).with_maps()
    assert (given.palette, given.location) == (fh.Palette("ember"), place)
    assert given.brightness == 2 * flame.with_maps().brightness
    cycled = flame.replace(palette=fh.Palette(flame.palette, shift=0.3)).with_maps().palette
    assert cycled == fh.Palette(flame.with_maps().palette, shift=0.3)
    cli("draw flame style=wild seed=3 --size 64x36 -o wild.flame")
    assert difference(small(fh.load("wild.flame").replace(points=200_000, seed=3)), small(flame)) < 1


@pytest.mark.parametrize("parent", [LACE, wild(6), Flame(seed=2, points=200_000)])
def test_mutants_differ_from_their_parent_and_are_not_empty(parent):
    before = small(parent)
    mutants = [small(parent.mutated(seed=seed)) for seed in range(5)]
    for index, frame in enumerate(mutants):
        assert min(difference(frame, other) for other in (before, *mutants[:index])) > 1
        assert lit(frame).sum() > 0.4 * lit(before).sum()


def test_the_amount_says_how_far_mutants_stray():
    parent = wild(6)
    slight, great = (
        np.mean([difference(small(parent), small(parent.mutated(amount, seed))) for seed in range(4)])
        for amount in (0.01, 0.6)
    )
    assert slight < 0.6 * great and parent.mutated(0) == parent.with_maps()


def test_breeding_goes_on_for_generations_with_symmetry_chaos_motion_and_a_lone_map():
    swinging = Map("swirl", scale=0.6, chaos=(0, 1, 2), motion=[{"swirl": 0.2}])
    flames = [Flame([swinging, Map(scale=0.5, shift=(1, 0)), Map("blur", weight=0)], symmetry=-3), Flame([Map("blur")])]
    for generation in range(3):
        flames = [flames[0].mutated(1, generation), flames[1].crossed(flames[0], generation)]
    assert all(lit(small(each.replace(points=1e5))).any() for each in flames)


def test_a_hybrid_has_something_of_each_parent():
    first, second = (
        Flame([Map(name, scale=0.6, rotation=30, shift=(side, 0)) for side in (0.5, -0.5)])
        for name in ("swirl", "disc")
    )
    for seed in range(4):
        child = first.crossed(second, seed)
        assert {"swirl", "disc"} <= {name for each in child.maps for name in each.variations}
        assert lit(small(child.replace(points=200_000))).mean() > 0.2


def test_a_sheet_of_children_leads_to_the_next_generation(cli):
    cli("draw flame style=wild seed=3 -o mate.flame")
    cli("draw flame preset=lace points=2e5 --sheet child=1..2 --size 128x48 -o mutants.png")
    cli("draw mutants.png --entry child=2 --size 64x36 -o chosen.flame")
    assert [each.affine for each in fh.load("chosen.flame").maps] == [each.affine for each in LACE.mutated(seed=2).maps]
    cli("draw chosen.flame points=2e5 mate=mate.flame child=1 --size 64x36 -o hybrid.png")
    expected = fh.load("chosen.flame").replace(points=2e5).crossed(fh.load("mate.flame"), seed=1)
    assert np.array_equal(picture("hybrid.png"), picture(fh.draw(expected, "expected.png", size=SIZE)))
    cli("draw hybrid.png -o again.png")  # whose recipe holds the mate
    assert np.array_equal(picture("again.png"), picture("hybrid.png"))


@pytest.mark.parametrize(
    ("breed", "message"),
    [
        (lambda: LACE.mutated(2), "mutation=2"),
        (lambda: LACE.mutated(seed="x"), "seed"),
        (lambda: LACE.crossed(fh.Circle()), "circle is not a flame"),
        (lambda: LACE.replace(mate="missing.flame"), "missing.flame"),
        (lambda: LACE.replace(mate={"maps": []}), "damaged"),
        (
            lambda: LACE.replace(mate={"maps": [{}], "final": None, "symmetry": 1, "palette": "a.map"}),
            "list its colours",
        ),
    ],
)
def test_a_bad_request_names_its_cause(breed, message):
    with pytest.raises(fh.FiddleheadError, match=message):
        breed()
