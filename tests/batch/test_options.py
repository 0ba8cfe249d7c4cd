import json
import runpy
from pathlib import Path

import pytest

import fiddlehead as fh
from fiddlehead.params.option import ScriptOptions
from pictures import picture, video

FILM = """
import fiddlehead as fh
radius = fh.option("radius", 1, gt=0, doc="The size of the dot.")
fill = fh.option("fill", fh.Color("red"))
scene = fh.Scene((40, 40), fps=2, background="black", camera=fh.Camera((0, 0), 10))
scene.add(fh.Circle(radius, fill))
scene.wait(1)
"""

OWN_GENERATOR = """
import fiddlehead as fh
from pathlib import Path
level = fh.option("level", 0.0)

class Flat(fh.Generator):
    step: float = 0
    def bounds(self):
        return fh.Box(-1, -1, 1, 1)
    def draw(self, canvas):
        if self.step == 1 and Path("stop").is_dir():
            raise ValueError("stopped")
        canvas.context.set_source_rgb(level, level, level)
        canvas.context.paint()

scene = fh.Scene((16, 16), fps=3)
scene.play(scene.add(Flat()).to(step=1), duration=1)
"""


def read(default, given, **declaration):
    with ScriptOptions({"x": given}).in_force():
        return fh.option("x", default, **declaration)


@pytest.mark.parametrize(
    ("default", "given", "expected"),
    [
        (1, "2", 2),
        (1, "1.5", 1.5),
        (1.0, "2", 2.0),
        (0j, "-0.8+0.156i", -0.8 + 0.156j),
        (False, "TRUE", True),
        (True, "no", False),
        ("hello", "1..2", "1..2"),
        (fh.Color("red"), "#00f", fh.Color("blue")),
        (fh.Palette("ember"), "red,blue", fh.Palette(["red", "blue"])),
        ((0, 0), "1,2.5", (1, 2.5)),
    ],
)
def test_the_default_gives_the_type(default, given, expected):
    value = read(default, given)
    assert value == expected and isinstance(value, type(expected))
    assert fh.option("x", default) == default


def test_choices():
    assert read("fern", "MAPLE", choices=["fern", "maple"]) == "maple" and read(3, "5", choices=range(3, 7)) == 5
    with pytest.raises(fh.FiddleheadError, match="did you mean 'maple'"):
        read("fern", "mapel", choices=["fern", "maple"])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("fh.option('x', None)", "None gives none"),
        ("fh.option('line width', 1)", "cannot be an option's name"),
        ("fh.option('x', 0, gt=0)", "x=0 must be above 0"),
        ("fh.option('x', 'c', choices='ab')", "choices must be a list"),
        ("fh.option('x', 'c', choices=['a', 'b'])", "unknown x 'c'"),
        ("fh.option('radius', 2)", "declared twice"),
        ("scene.drive(scene.add(fh.Rect()), z=lambda t: fh.option('z', 1))", "at the script's top level"),
    ],
)
def test_a_bad_declaration_is_shown_at_its_line(cli, line, words):
    Path("film.py").write_text(FILM + line)
    message = cli("render film.py -o a.png", status=2).err
    assert message.startswith("error: film.py:8: ") and words in message


def test_render_sets_options_and_python_gives_the_defaults(cli):
    Path("film.py").write_text(FILM)
    cli("render film.py radius=2.5 fill=lime -o a.png")
    assert picture("a.png")[..., 1].sum() / 255 == pytest.approx(3.1416 * 10**2, rel=0.02)
    assert runpy.run_path("film.py")["radius"] == 1


def test_bad_values_and_names(cli):
    Path("film.py").write_text(FILM)
    assert cli("render film.py radius=-1 -o a.png", 2).err.startswith("error: film.py:3: radius=-1 must be above 0")
    cli.refuses("render film.py radios=2 -o a.png", "unknown option 'radios'; did you mean 'radius'?")
    cli.refuses("render film.py radius=2 radius=3 -o a.png", "radius is given twice")
    Path("bare.py").write_text("import fiddlehead as fh\nscene = fh.Scene()")
    cli.refuses("render bare.py radius=2 -o a.png", "bare.py has no options", "fh.option('radius'")


def test_info_lists_them(cli):
    Path("film.py").write_text(FILM + "print('noise'); fh.option('look', fh.Palette('ember'))")
    options = json.loads(cli("info film.py --json").out)["options"]
    assert {each["name"]: each["default"] for each in options} == {"radius": 1, "fill": "#ff0000", "look": "ember"}
    assert "The size of the dot. Above 0." in cli("info film.py").out


def test_chunks_are_reused_only_for_the_same_values(cli):
    Path("film.py").write_text(FILM)
    assert ["reused" in cli(f"render film.py radius={r} -o a.mp4").err for r in (1, 4, 1)] == [False, False, True]


@pytest.mark.parametrize("more", ["-o a.mp4", "-o a.mp4 --workers 2"])
def test_a_global_that_a_generator_reads_reaches_every_frame(cli, more):
    Path("film.py").write_text(OWN_GENERATOR)
    cli(f"render film.py level=0.2 {more}")
    cli(f"render film.py level=0.8 {more} --resume")
    assert abs(video("a.mp4", (16, 16))[..., :3].astype(int) - 204).max() < 3


def test_resume_keeps_no_frame_of_another_value(cli):
    Path("film.py").write_text(OWN_GENERATOR)
    Path("stop").mkdir()
    cli("render film.py level=0.2 -o %d.png", status=1)
    Path("stop").rmdir()
    cli("render film.py level=0.8 -o %d.png --resume")
    assert [picture(f"{number}.png")[0, 0, 0] for number in range(3)] == [204] * 3
