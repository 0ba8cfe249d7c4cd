"""Parameters whose values other plugins add to."""

import json
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

import fiddlehead as fh
from fiddlehead.preview import controls
from fiddlehead.preview.adjusting import adjusted
from fiddlehead.scene.scene import film_of
from pictures import picture

PLUGIN = """
class Tip(fh.Choice): ...

class Round(Tip):
    radius: float = fh.param(0.5, gt=0, le=1)
    palette: fh.Palette = fh.param(["red"])

class Spear(fh.Generator):
    tip: Tip = fh.param(Round())
    def bounds(self):
        return fh.Box(-1, -1, 1, 1)
    def draw(self, canvas):
        canvas.circle((0, 0), self.tip.radius, fill=self.tip.palette(0.5))

@fh.hookimpl
def fiddlehead_generators():
    return [Spear]

@fh.hookimpl
def fiddlehead_choices():
    return [Round]
"""
OTHER_TYPE = """
class Table(fh.Choice): ...

class Round(Table): ...

@fh.hookimpl
def fiddlehead_choices():
    return [Round]
"""


@pytest.fixture
def spears(install):
    install("spears", PLUGIN)
    return __import__("plug_spears")


def test_a_choice_is_an_instance_a_name_or_a_call(spears):
    assert spears.Spear("round") == spears.Spear("spears:round") == spears.Spear()
    assert spears.Spear("round(0.25)") == spears.Spear("round(radius=1/4)") == spears.Spear(spears.Round(0.25))


def test_another_type_may_have_the_same_name(spears, install):
    install("tables", OTHER_TYPE)
    assert spears.Spear("round").tip == spears.Round()
    with pytest.raises(fh.FiddleheadError, match="unknown tip"):
        spears.Spear("tables:round")


@pytest.mark.parametrize(
    ("given", "message"),
    [("rond", "round"), ("round(2)", "at most 1"), ("round(width=1)", "width"), (3, "3 is no tip"), ({}, "no tip")],
)
def test_a_bad_choice_is_explained(spears, given, message):
    with pytest.raises(fh.FiddleheadError, match=message):
        spears.Spear(given)


def test_a_class_is_not_taken_for_its_instance(spears):
    with pytest.raises(fh.FiddleheadError, match=r"add \(\)"):
        spears.Spear(spears.Round)


def test_info_lists_the_names(spears, cli):
    tip = json.loads(cli("info spear --json").out)["parameters"][0]
    assert (tip["type"], tip["default"], tip["choices"]) == ("choice", "round", ["round"])


def test_a_choice_that_no_plugin_offers_cannot_be_stored(spears):
    class Blunt(spears.Tip): ...

    with pytest.raises(fh.FiddleheadError, match="not from an installed plugin"):
        Blunt().to_json()


@pytest.mark.parametrize(
    "tip", ["round(palette=mine.gpl)", {"choice": "spears:round", "parameters": {"palette": "mine.gpl"}}], ids=str
)
def test_a_recipes_choice_opens_no_file(spears, cli, tip):
    cli("draw spear 'tip=round(palette=glacier)' --size 16x16 -o a.png")
    cli("draw a.png -o b.png")
    assert np.array_equal(picture("a.png"), picture("b.png"))
    with Image.open("a.png") as image:
        recipe, info = json.loads(image.text["fiddlehead"]), PngImagePlugin.PngInfo()
        info.add_text("fiddlehead", json.dumps(recipe | {"parameters": {"tip": tip}}))
        image.save("changed.png", pnginfo=info)
    cli.refuses("draw changed.png -o c.png", "must be stored in it")


def test_the_preview_chooses_by_name_alone(spears):
    scene = fh.Scene((16, 16))
    scene.add(spears.Spear(spears.Round(0.25)))

    def shown(tip):
        film = adjusted(film_of(scene), {"held": {"0": {"tip": tip}}}).film
        return next(each for each in controls.describe(film, film.graph.nodes()[0], 0) if each["name"] == "tip")

    assert {"kind": "choice", "value": "round", "choices": ["round"]}.items() <= shown("round").items()
    for tip in ("round(palette=mine.gpl)", {"choice": "round", "parameters": {"palette": "mine.gpl"}}):
        with pytest.raises(fh.FiddleheadError, match="only choose by name"):
            shown(tip)


def test_defining_choices_and_defaults_loads_no_plugin():
    script = f"""import fiddlehead as fh
from fiddlehead.plugin.registry import registry
from fiddlehead_julia import Julia
{PLUGIN}
Spear(), Julia(coloring="stripes", palette=["red"])
assert not registry.cache_info().currsize
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_offers_of_one_type_are_listed(spears, install):
    install("tables", OTHER_TYPE)
    assert fh.choices(spears.Tip) == {"round": spears.Round}
    assert {"spears:round", "tables:round"} < fh.choices(fh.Choice).keys()
