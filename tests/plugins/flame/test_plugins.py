"""Variations that a plugin offers."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fiddlehead as fh
from chunked import reused
from fiddlehead.plugin.registry import registry
from fiddlehead_flame import Flame, Map, variations, write_flames
from fiddlehead_flame.flame import genome_of
from fiddlehead_flame.maps import formulas
from fiddlehead_flame.render.survey import survey
from pictures import animation, picture, still
from running import finished

PLUGIN = """
from fiddlehead_flame import Variation

@fh.inline_kernel
def ring_waves(z, count=6.0):
    return z * (1 + 0.1 * fh.elementary.sin(count * abs(z)))

class RingWaves(Variation):
    kernel = ring_waves

class Stripes2(Variation):
    name, is_blur = "trap", True  # a colouring has this name too

    @fh.inline_kernel
    def kernel(z, seed, width=1.0):
        return complex(width * fh.noise(seed, 0), 0)

@fh.hookimpl
def fiddlehead_choices():
    return [RingWaves, Stripes2]
"""
MAPS = """'maps=[{"ring_waves": 1, "ring_waves_count": 9, "scale": 0.6}, {"linear": 0.5, "post_trap": 1}]'"""


@pytest.fixture
def plugin(install, monkeypatch):
    def installed(source=PLUGIN, name="waves"):
        install(name, source)
        monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))

    installed()
    return installed


def rippled(*kernels):
    return Flame([Map(*kernels, ring_waves=1, ring_waves_count=9, scale=0.6), Map(shift=(1, 1), scale=0.5)], points=2e4)


def test_it_draws_as_the_same_kernel_of_ones_own(plugin):
    kernel = __import__("plug_waves").ring_waves
    assert np.array_equal(still(rippled()), still(rippled(kernel))) and rippled() != rippled(kernel)


def test_it_is_listed_mixed_and_changed_as_any_other(plugin):
    names = variations.offered_names()
    assert {"ring_waves", "trap", "hemisphere", "linear", "pre_blur"} < set(names) and "pre_linear" not in names
    mixed = Map("ring_waves__1").mix(Map("pre_ring_waves"), 0.5).replace(pre_ring_waves_count=2)
    assert formulas(mixed).keys() == {"ring_waves__1", "pre_ring_waves"} and mixed == Map(mixed.to_json())
    assert variations.parameters("post_trap", variations.formula("post_trap")) == {"post_trap_width": 1}
    with pytest.raises(fh.FiddleheadError, match="did you mean 'ring_waves'"):
        Map("ring_wave")


def test_the_form_of_a_blur_adds(plugin):
    points = survey(genome_of(Flame([Map("linear", post_trap=2, scale=0, shift=(5, 0))]))).points
    assert (points.real.min(), points.real.max()) == pytest.approx((5, 7), abs=0.01)


def test_a_file_holds_it(plugin):
    flame = rippled().replace(final=Map("linear", post_trap=0.1, post_trap_width=0))
    with pytest.warns(fh.FiddleheadWarning, match="flam3 will draw the file without post_trap, ring_waves"):
        write_flames("a.flame", flame)
    assert (fh.load("a.flame").maps, fh.load("a.flame").final) == (flame.maps, flame.final)


def test_a_recipe_holds_it_and_says_when_the_plugin_is_missing(plugin, cli, monkeypatch):
    cli(f"draw flame {MAPS} points=1e4 --size 48x32 -o a.png")
    cli("draw a.png -o b.png")
    assert np.array_equal(picture("a.png"), picture("b.png"))
    monkeypatch.setenv("FIDDLEHEAD_DISABLE", "waves")
    registry.cache_clear()
    cli.refuses("draw a.png -o c.png", "unknown variation 'ring_waves'", "plugin is missing")


def test_workers_draw_it_and_their_chunks_are_kept(plugin):
    scene = fh.Scene((48, 32), fps=4)
    scene.play(scene.add(rippled()).to(phase=1), duration=1)
    assert np.array_equal(animation(scene.save("one.apng"))[0], animation(scene.save("two.apng", workers=2))[0])
    assert reused(scene, workers=2) == 0 and reused(scene) == 1


def test_a_chunk_is_drawn_again_when_its_code_changes(plugin):
    line = f"draw flame {MAPS} phase=0..1 points=1e4 --size 48x32 --duration 1 --fps 3 -o "
    first, same = finished(line + "a.mp4"), finished(line + "b.mp4")
    plugin(PLUGIN.replace("0.1 *", "0.25 *"))
    changed = finished(line + "c.mp4")
    assert [(each.status, "reused" in each.err) for each in (first, same, changed)] == [
        (0, False),
        (0, True),
        (0, False),
    ]


def test_built_in_variations_import_no_other_plugin(plugin, tmp_path):
    with (tmp_path / "site/waves-1.0.dist-info/entry_points.txt").open("a") as points:
        points.write("[fiddlehead.choices]\nring_waves = plug_waves\ntrap = plug_waves\n")
    xform = '<xform weight="1" julia3D="1" julia3D_power="3" pre_sin="1" zscale="1" var_color="1" material="2"/>'
    Path("a.flame").write_text(f'<flame>{xform}<color index="0" rgb="9 9 9"/></flame>')
    script = """if True:
        import sys, fiddlehead as fh, fiddlehead_flame
        (scene := fh.Scene((16, 16))).add(fh.load("a.flame").replace(points=1e4))
        scene.save("a.png")
        assert not {"plug_waves", "fiddlehead_julia"} & sys.modules.keys()
        fiddlehead_flame.Map("ring_waves")"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_name_that_two_plugins_claim_is_explained(plugin):
    plugin(name="rival")
    with pytest.raises(fh.FiddleheadError, match="claimed as rival:ring_waves and waves:ring_waves"):
        Map("pre_ring_waves")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("kernel = ring_waves", "kernel = abs", "needs kernel ="),
        ("count=6.0", "count", "needs a default for count"),
        ('"trap"', '"my trap"', "cannot name a variation"),
    ],
)
def test_a_bad_variation_breaks_only_its_plugin(plugin, cli, old, new, words):
    plugin(PLUGIN.replace(old, new), "bad")
    assert words in " ".join(cli("list").out.split()) and Map("ring_waves").variations["ring_waves_count"] == 6
