"""What was written against a release keeps working."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.testing import check_frame, check_generator
from pictures import animation

HERE = Path(__file__).parent


@pytest.mark.parametrize("frozen", sorted(HERE.glob("names-*.txt")), ids=lambda path: path.name)
def test_every_released_name_argument_and_flag_is_still_there(frozen):
    present = runpy.run_path(str(HERE / "surface.py"))["surface"]()
    assert sorted(set(frozen.read_text().splitlines()) - set(present)) == []


@pytest.mark.parametrize(("name", "count"), [("scene", 24), ("framed", 12), ("endless", 4)])
def test_the_frozen_script_makes_the_same_movies(cli, name, count):
    cli(f"render {HERE / 'script_0_1.py'} --scene {name} -o movie.apng")
    frames, lengths, _ = animation("movie.apng")
    assert sum(lengths) == 250 * count
    check_frame(np.vstack(frames[1::3]), HERE / f"frames/script-{name}.png")


@pytest.fixture
def plugin(install):
    install("frozen", (HERE / "plugin_0_1.py").read_text())
    import plug_frozen

    return plug_frozen


def test_the_frozen_plugins_generators_draw_the_same(plugin):
    scene = fh.Scene((256, 128), camera=fh.Camera((3, -1), 4.4))
    marks = ["density", "field", "polygons", "lines", "path", "context"]
    generators = [
        *(plugin.Rose(mark=mark) for mark in marks),
        plugin.Rose(preset="clover"),
        plugin.Dust(palette="dusk"),
    ]
    nodes = [scene.add(each).fit((2 * (n % 4), -2 * (n // 4)), 1.8) for n, each in enumerate(generators)]
    scene.play([node.grow() for node in nodes], ease="thirds")
    check_frame(np.vstack([scene.frame(0.7), scene.frame(1)]), HERE / "frames/plugin.png")
    check_generator(plugin.Rose(mark="path"), "repeatable", "stateless", "pickles")


def test_the_frozen_plugins_files(plugin, cli):
    Path("garden.roses").write_text('{"small": 2, "large": 9}')
    assert fh.entries("garden.roses") == ["small", "large"] and fh.load("garden.roses", "large").count == 9
    cli("draw garden.roses mark=field --grow --duration 1 --fps 3 --size 32x32 --workers 2 -o a.levels")
    report = json.loads(Path("a.levels").read_text())
    assert report.pop("levels") == pytest.approx([19.7, 29.5, 105.5], abs=0.5)
    assert report == {
        **{"size": [32, 32], "fps": "3", "frames": 3, "transparent": False, "quality": "high"},
        **{"audio": None, "start": 0, "recipe": True},
    }
    cli("draw rose mark=path -o a.names")
    cli("draw rose mark=path -o a.words")
    assert Path("a.names").read_text() == Path("a.words").read_text() == "rose"
    cli.refuses("draw rose count=7 mark=field -o a.png", "seven petals")
