"""Sequences of flames that never stop turning."""

import itertools
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead_flame import Flame, Flock, Map, sheep, write_flames
from fiddlehead_flame.flame import genome_of
from pictures import difference, picture, video

SIZE = (64, 36)


def flame(turn, name="swirl", animate=True, **values):
    maps = [Map(name, scale=0.6, rotation=turn, shift=(0.4, 0)), Map(scale=0.5, shift=(-0.5, 0.3), animate=animate)]
    return Flame(maps, points=100_000, **{"location": fh.Location((0, 0), 2.5, background="black")} | values)


def angles(shown):
    """Of each map's first column, as it is drawn."""
    return np.array([np.angle(complex(each.affine.a, each.affine.c)) for each in genome_of(shown).at(shown.phase).maps])


def turned(scene, node, steps):
    """The angle by which each map moves at each step."""
    along = np.array([angles(node.at(time)) for time in np.linspace(0, scene.duration, steps + 1)])
    return np.diff(np.unwrap(along, axis=0), axis=0)


def test_the_maps_turn_at_one_speed_through_loops_and_transitions():
    scene = fh.Scene(SIZE)
    node = scene.add(flame(10, phase=0.3))
    scene.play(sheep(node, [flame(10, "bubble"), flame(10, palette="ember")], loop=4, transition=1.5))
    assert scene.duration == 15 and node.at(7).maps[0].variations == {"bubble": 1}
    assert turned(scene, node, 60) == pytest.approx(np.full((60, 2), -2 * np.pi / 4 * 15 / 60))


def test_a_map_that_stops_spinning_does_not_whirl_however_late_in_the_sequence():
    scene = fh.Scene(SIZE)
    node = scene.add(flame(0))
    scene.play(sheep(node, [flame(0, animate=index % 2) for index in range(6)], loop=2, transition=1.3))
    assert np.abs(turned(scene, node, 150)).max() < 2.2 * np.pi * scene.duration / 150


def test_a_closed_sequence_ends_as_it_began_and_a_flock_is_the_same_film():
    flames = [flame(10), flame(70, "bubble", palette="ember", location=fh.Location((0.3, 0), 3, 20, "navy"))]
    scripted, flock = fh.Scene(SIZE), fh.Scene(SIZE)
    scripted.play(sheep(scripted.add(flames[0]), flames[1:], loop=2, transition=0.7, closed=True))
    flock.add(Flock(flames, turn=2, transition=0.7))
    assert scripted.duration == pytest.approx(5.4) and difference(scripted.frame(0), scripted.frame(5.4)) < 0.01
    for time in (0, 1, 2.2, 2.5, 3.1, 5.1):
        assert difference(scripted.frame(time), flock.frame(time)) < 1


def test_one_command_makes_a_seamless_movie_of_a_file_and_its_recipe_holds_the_flames(cli):
    write_flames("pack.flame", {"a": flame(10), "b": flame(40), "c": flame(10, "bubble")})
    cli("draw flock flames=pack.flame turn=1 transition=0.5 --fps 4 --size 64x36 -o flock.mp4")
    assert len(video("flock.mp4", SIZE)) == 18
    Path("pack.flame").unlink()
    cli("draw flock.mp4 -o start.png")
    cli("draw flock.mp4 --at 4.5 -o end.png")
    assert difference(picture("start.png"), picture("end.png")) < 0.01
    assert len(fh.load("flock.mp4").flames.flames) == 3


@pytest.mark.skipif(not shutil.which("flam3-genome"), reason="flam3 is not installed")
def test_the_maps_of_each_frame_are_those_of_flam3s_sequence():
    """Its transitions last as long as its loops. Ours differ only in the final map that holds the shape in place."""
    flames = [
        flame(10, attributes=[("interpolation_type", "log")]),
        flame(75, attributes=[("interpolation_type", "log")]),
    ]
    write_flames("keys.flame", dict(zip("ab", flames, strict=True)))
    settings = {"sequence": "keys.flame", "nframes": "8"}
    made = subprocess.run(["flam3-genome"], env=os.environ | settings, check=True, capture_output=True, text=True)
    Path("sequence.flame").write_text(made.stdout)
    scene = fh.Scene(SIZE)
    scene.play(sheep(node := scene.add(flames[0]), flames[1:], loop=8, transition=8))
    entries = fh.entries("sequence.flame")
    assert len(entries) == 25
    for time, entry in enumerate(entries):
        ours, theirs = genome_of(node.at(time)).at(node.at(time).phase), fh.load("sequence.flame", entry)
        for own, other in itertools.zip_longest(ours.maps, theirs.maps):
            assert own.affine == pytest.approx(other.affine, abs=1e-4)


@pytest.mark.parametrize(
    ("play", "message"),
    [
        (lambda scene: sheep(scene.add(fh.Circle()), [flame(0)]), "shows a flame"),
        (lambda scene: sheep(flame(0), [flame(0)]), "scene.add"),
        (lambda scene: sheep(scene.add(flame(0)), ["a.flame"]), "fh.load"),
        (lambda scene: sheep(scene.add(flame(0)), [], loop=0), "above 0"),
        (lambda scene: Flock([]), "at least one"),
        (lambda scene: Flock([fh.Circle()]), "circle is not a flame"),
        (lambda scene: Flock({"flames": [{"palette": "secret.map"}]}), "list its colours"),
    ],
)
def test_a_bad_sequence_names_its_cause(play, message):
    with pytest.raises(fh.FiddleheadError, match=message):
        play(fh.Scene())
