"""A collage's attractor is its shape, and it does all that an IFS does."""

import hashlib
import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageFilter

import fiddlehead as fh
from chunked import cached_chunks
from fiddlehead.cli import main
from fiddlehead.files import recipe
from fiddlehead.preview.session import Session
from fiddlehead.preview.source import PreviewSource
from fiddlehead.testing import check_generator
from fiddlehead_ifs import IFS, Collage, CopyMachine, write_ifs, zoom_loop
from fiddlehead_ifs.collage import collage as module
from pictures import difference, picture, still

RED, BLUE = (230, 40, 40), (40, 110, 240)
SHAPES = {
    "word": fh.Text("CHAOS", bold=True),
    "letter with holes": fh.Text("8", bold=True),
    "two lines": fh.Text("UP\nDOWN", bold=True),
    "formula": fh.Math("z^2"),
    "hairline": fh.Circle(fill=None, stroke="white"),
    "far triangle": fh.Polygon([(1000, 50), (1003, 50), (1000, 52)]),
}


def badge(ground=(0, 0, 0, 0)):
    """A red square that touches a blue one."""
    pixels = np.full((60, 100, 4), ground, np.uint8)
    pixels[10:50, 10:50], pixels[10:50, 50:90] = (*RED, 255), (*BLUE, 255)
    return pixels


def within(mask, pixels):
    return np.array(Image.fromarray(mask).convert("L").filter(ImageFilter.MaxFilter(2 * pixels + 1))) > 0


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_it_lies_where_its_shape_does(shape):
    collage, box = Collage(shape), shape.bounds()
    view = (box.center, 1.1 * max(box.width, box.height))
    wanted, drawn = (still(each, (400, 400), fh.Camera(*view))[..., 3] > 60 for each in (shape, collage))
    assert within(wanted, 4)[drawn].mean() > 0.99 and within(drawn, 4)[wanted].mean() > 0.97
    assert len(collage.maps) <= 256


def test_the_maps_are_the_same_on_every_machine():
    digest = hashlib.sha256(json.dumps(np.round(Collage().maps, 9).tolist()).encode()).hexdigest()
    assert digest[:16] == "ccf0509c2ce034a0"


def test_no_copy_is_mirrored_or_upside_down():
    a, b, c, d, *_ = np.transpose(Collage().maps)
    assert (a * d - b * c > 0).all() and (a >= 0).all() and (a == 0).any()


def test_a_sentence_gets_more_copies_unless_a_number_is_given():
    sentence = "The quick brown fox jumps over the lazy dog"
    assert len(Collage(text=sentence).maps) > 256 and len(Collage(text=sentence, copies=100).maps) == 100


@pytest.mark.parametrize("ground", [(0, 0, 0, 0), (255, 255, 255, 255)], ids=["clear", "white"])
def test_a_logo_keeps_its_colours_and_loses_its_ground(ground):
    collage = Collage(fh.Image(badge(ground), height=6, smooth=False))
    assert collage.bounds() == pytest.approx((-4, -2, 4, 2), abs=0.05)
    frame = still(collage, (200, 100), fh.Camera((0, 0), 4))
    for half, color in ((frame[:, :98], RED), (frame[:, 102:], BLUE)):
        seen = np.median(half[half[..., 3] > 128], axis=0)[:3]
        assert np.abs(seen - color).max() < 60 and seen.argmax() == np.argmax(color)


def test_a_badges_white_mark_shows_faintly_in_each_copy():
    pixels = badge()[10:50, 10:90]
    pixels[:, 40:] = 255
    frame = still(Collage(fh.Image(pixels, height=4)), (400, 200), fh.Camera((0, 0), 4))[:, :190]
    darker, paler = np.percentile(frame[frame[..., 3] > 128][:, 1], [25, 75])
    assert darker + 25 < paler < 170


def test_a_palette_that_is_given_replaces_the_logos_colours():
    frame = still(Collage(badge(), palette=["lime", "green"]))
    assert (frame[frame[..., 3] > 128][:, :3].argmax(axis=1) == 1).all()


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"text": " "}, "the text draws nothing"),
        ({"shape": fh.Circle(fill=None)}, "the circle draws nothing"),
        ({"shape": "HELLO"}, "write text='HELLO'"),
        ({"shape": "missing.png"}, "cannot read 'missing.png'"),
        ({"shape": 3}, "must be a generator"),
        ({"shape": fh.Rect(), "text": "A"}, "not both"),
        ({"shape": {"rgba": "AAAA", "columns": 0, "box": [0, 0, 1, 1]}}, "damaged"),
    ],
)
def test_bad_input_is_explained(values, words):
    with pytest.raises(fh.FiddleheadError, match=words):
        Collage(**values)


def test_it_conforms():
    check_generator(Collage(text="Hi"))


def test_it_is_not_searched_again_as_it_moves(monkeypatch):
    scene = fh.Scene((64, 36))
    node = scene.add(Collage())
    monkeypatch.setattr(module, "pack", lambda *_: pytest.fail("searched again"))
    scene.play(node.grow(), node.to(palette="ember", exposure=2, seed=3, burn_in=5))
    assert difference(scene.frame(0.5), scene.frame(1)) > 0.5


def test_it_morphs_into_a_fern_point_for_point():
    scene = fh.Scene((160, 90))
    node = scene.add(Collage(badge()))
    scene.play(node.morph(IFS(), fit=True), ease="linear")
    assert node.at(0.5).name == "morph" and difference(scene.frame(0), scene.frame(1e-5)) < 1.5


@pytest.mark.parametrize("shape", [None, badge()], ids=["word", "logo"])
def test_its_zoom_loops(shape):
    scene = fh.Scene((160, 90), fps=2, loop=True)
    scene.play(zoom_loop(scene, scene.add(Collage(shape), (3, 1), rotation=30, scale=(-2, 2))))
    assert difference(scene.frame(0), scene.frame(1)) < 0.2 and difference(scene.frame(0), scene.frame(0.25)) > 2
    scene.save("loop.gif")  # a warning would fail the test


@pytest.mark.parametrize("way", ["in sight", "out of sight", "turning"])
def test_a_later_zoom_starts_from_the_cameras_view(way):
    scene, word = fh.Scene((160, 90)), fh.Text("CHAOS", bold=True)
    node = scene.add(word, (2, 1))
    scene.play(node.morph(Collage(word)), scene.camera.to(rotation=10))
    if way == "out of sight":
        scene.camera.set(center=(3.4, 1), height=0.5)
    turned = next(k for k, (a, b, c, d, *_) in enumerate(Collage(word).maps) if a == d and b == -c != 0)
    before, index = scene.camera.at(1), turned if way == "turning" else None
    for _ in range(4):
        scene.play(zoom_loop(scene, node, index))
    after = scene.camera.at(1 + 1e-7)
    assert (*after.center, after.height, after.rotation) == pytest.approx(
        (*map(float, before.center), before.height, 10), abs=1e-4
    )
    assert difference(scene.frame(4), scene.frame(5)) < 0.3 and difference(scene.frame(4), scene.frame(4.5)) > 2


def test_a_copy_takes_on_the_logos_colours_gradually_as_it_nears():
    scene = fh.Scene((96, 54), background=None)
    node = scene.add(Collage(badge()))
    scene.wait(1)
    scene.play(zoom_loop(scene, node))
    frames = [scene.frame(time).astype(float) for time in np.linspace(1, 2, 25)]
    redness = [np.average(each[..., 0] - each[..., 2], weights=each[..., 3]) for each in frames]
    assert max(abs(a - b) for a, b in itertools.pairwise(redness)) < 25
    left, right = (np.median(frames[-1][20:34, x : x + 20], axis=(0, 1)) for x in (20, 56))
    assert left[0] > left[2] + 50 and right[2] > right[0] + 50


def test_the_copy_machine_takes_its_maps():
    collage = Collage()
    assert CopyMachine(collage.maps, depth=2).bounds() == pytest.approx(collage.bounds(), abs=0.01)


def test_an_ifs_file_holds_the_same_attractor():
    collage = Collage()
    write_ifs("written.ifs", collage)
    scene = fh.Scene()
    scene.add(collage)
    scene.save("saved.ifs")
    for name in ("written.ifs", "saved.ifs"):
        assert np.array_equal(fh.load(name).orbit(1000), collage.orbit(1000))


def test_its_recipe_holds_the_logo_and_may_name_no_file():
    Image.fromarray(badge()).save("logo.png")
    assert not main(["draw", "collage", "shape=logo.png", "--size", "96x54", "-o", "first.png"])
    stored = recipe.read(Path("first.png"))
    with pytest.raises(fh.FiddleheadError, match="shape must be stored in it, not named"):
        recipe.generator_of(stored | {"parameters": stored["parameters"] | {"shape": "logo.png"}})
    Path("logo.png").unlink()
    assert not main(["draw", "first.png", "-o", "second.png"])
    assert "logo" not in json.dumps(stored) and np.array_equal(picture("first.png"), picture("second.png"))


def test_workers_chunks_are_kept_though_the_plugin_made_a_scene(tmp_path):
    scene = fh.Scene((64, 36), fps=4)
    scene.play(scene.add(Collage()).grow())
    scene.save("first.mp4", workers=2)
    assert len(cached_chunks(tmp_path)) == 1


def test_it_masks():
    camera = ((0, 0), 2)
    masked = still(fh.Rect(9, 9, fill="red"), camera=fh.Camera(*camera), mask=Collage())
    assert np.abs(masked[..., 3] - still(Collage(), camera=fh.Camera(*camera))[..., 3].astype(int)).max() <= 1


def test_the_preview_changes_its_text_and_hides_that_for_a_logo():
    def controls(collage, **held):
        session = Session(PreviewSource("scene.py"))
        session.scene = fh.Scene()
        session.scene.add(collage)
        (node,) = session.nodes({"held": {"0": held}})
        return {each["name"]: each for each in node["controls"]}

    assert controls(Collage(), text="Hi")["text"]["value"] == "Hi"
    assert not controls(Collage(badge()))["text"]["applies"] and "shape" not in controls(Collage(badge()))
