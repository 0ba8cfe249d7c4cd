import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fiddlehead as fh
from fiddlehead.batch import labels
from fiddlehead_ifs import IFS
from fiddlehead_julia import Julia
from fiddlehead_tree import PythagorasTree
from pictures import picture

SIZE = "96x54"


def recipe(name):
    with Image.open(name) as image:
        return json.loads(image.text["fiddlehead"])


@pytest.mark.parametrize(
    ("source", "options", "line"),
    [
        (
            Julia(preset="rabbit"),
            {"glow": 1, "rotation": 30, "background": "white"},
            "julia preset=rabbit glow=1 rotation=30 --background white",
        ),
        (
            "julia",
            {"c": "0..-1", "center": 0.5j, "height": "3..2", "view_rotation": 10, "duration": 2, "at": 1},
            "julia c=0..-1 --center 0,0.5 --height 3..2 --rotation 10 --duration 2 --at 1",
        ),
        (
            PythagorasTree(depth=4, randomize="each"),
            {"grow": True, "at": 3, "seed": 4, "background": None, "effects": [fh.Blur(2)]},
            "tree depth=4 randomize=each effects=blur(2) --grow --at 3 --seed 4 --background none",
        ),
        (
            Julia(),
            {"dive": True, "center": (0.25, 0), "height": 0.5, "at": 2},
            "julia --dive --center 0.25,0 --height 0.5 --at 2",
        ),
    ],
)
def test_draw_makes_what_the_command_makes_and_its_recipe_makes_it_again(cli, source, options, line):
    assert fh.draw(source, "python.png", size=SIZE, **options) == Path("python.png")
    cli(f"draw {line} --size {SIZE} -o command.png")
    cli("draw python.png -o again.png")
    fh.draw(Path("command.png"), "back.png")
    for name in ("command.png", "again.png", "back.png"):
        assert np.array_equal(picture("python.png"), picture(name)), name
    assert recipe("python.png") == recipe("command.png")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fh.draw(Julia, "a.png"), r"add \(\)"),
        (lambda: fh.draw(Julia(), "a.png", sise=SIZE), "did you mean 'size'"),
        (lambda: fh.draw(Julia(), "a.mp4"), "add grow=True"),
        (lambda: fh.sheet(Julia(), "a.png"), "a list or a dict"),
        (lambda: fh.sheet([], "a.png"), "from 1 to 400"),
        (lambda: fh.sheet(itertools.repeat(fh.Circle()), "a.png"), "from 1 to 400"),
        (lambda: fh.sheet([fh.Circle()], "a.png", columns=0), "at least 1"),
        (lambda: fh.sheet([fh.Circle()], "a.mp4", size=SIZE), "a sheet is one picture"),
    ],
)
def test_mistakes(call, words):
    with pytest.raises(fh.FiddleheadError, match=words):
        call()


def test_a_source_is_never_replaced():
    before = fh.draw(fh.Circle(), "a.png", size=SIZE).read_bytes()
    for function, source in [(fh.draw, "a.png"), (fh.draw, fh.Image("a.png")), (fh.sheet, [fh.Image("a.png")])]:
        with pytest.raises(fh.FiddleheadError, match="would be overwritten"):
            function(source, "a.png", size=SIZE)
    assert Path("a.png").read_bytes() == before


def test_a_generator_of_ones_own_is_drawn_without_a_recipe():
    class Dot(fh.Circle): ...

    for function, source in [(fh.draw, Dot(fill="lime")), (fh.sheet, [Dot(fill="lime")])]:
        with pytest.warns(fh.FiddleheadWarning, match="carries no recipe.*not from an installed plugin"):
            assert picture(function(source, "a.png", size=SIZE))[25, 48].tolist() == [0, 255, 0, 255]


def test_a_sheet_is_the_commands_and_gives_back_any_cell(cli):
    fh.sheet((PythagorasTree(depth=depth, randomize="each") for depth in (1, 2, 3)), "python.png", size=SIZE, seed=5)
    cli(f"draw tree randomize=each --sheet depth=1..3 --seed 5 --size {SIZE} -o command.png")
    assert np.array_equal(picture("python.png"), picture("command.png"))
    assert recipe("python.png") == recipe("command.png") and "3 entries" in cli("info python.png").out
    cli("draw python.png --entry DEPTH=2 -o cell.png")
    cli(f"draw tree randomize=each depth=2 --seed 5 --size {SIZE} -o alone.png")
    assert np.array_equal(picture("cell.png"), picture("alone.png"))
    assert json.loads(cli("info python.png --entry depth=2").out) == recipe("alone.png")


def test_a_sheets_recipe_is_its_first_cells_for_a_reader_that_knows_no_entries():
    fh.sheet({"small": fh.Circle(1), "": fh.Rect(), " small": fh.Circle(2)}, "sheet.png", size=SIZE, columns=1)
    stored = recipe("sheet.png")
    assert list(stored.pop("entries")) == fh.entries("sheet.png") == ["small", "2", "small 3"]
    assert stored == recipe(fh.draw(fh.Circle(1), "alone.png", size=SIZE))


@pytest.mark.parametrize(
    ("generators", "expected"),
    [
        ([Julia(max_iter=50, c=c) for c in (0.10001, 0.10002j)], ["c=0.1+0i", "c=0+0.1i"]),
        ([fh.Circle(radius) for radius in (1, 1.00001)], ["radius=1", "radius=1.00001"]),
        ([IFS(preset="fern"), IFS(preset="dragon", seed=2)], ["preset=fern", "preset=dragon   seed=2"]),
        ([Julia(palette="ember"), Julia(palette="fern")], ["palette=ember", "palette=fern"]),
        ([fh.Circle(1), Julia(), fh.Circle(2)], ["circle   radius=1", "julia", "circle   radius=2"]),
        ([IFS([(0.5, 0, 0, 0.5, x, 0)]) for x in (0, 1)], ["1", "2"]),
    ],
)
def test_labels_say_what_differs(generators, expected):
    assert labels.differences(generators) == expected


def test_a_sheet_s_large_numbers_have_commas(cli):
    cli("draw ifs --sheet points=1000..100000:3 --size 96x54 -o sheet.png")
    assert fh.entries("sheet.png") == ["points=1,000", "points=10,000", "points=100,000"]
