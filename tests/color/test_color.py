import pickle

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.color import oklab


@pytest.mark.parametrize(
    "given", ["#F80", "#ff8800", "ff8800", (255, 136, 0), "rgb(255, 136, 0)", np.array([1, 136 / 255, 0])]
)
def test_ways_to_give_a_colour(given):
    assert fh.Color(given).hex == "#ff8800"


def test_a_misspelt_colour_gets_a_suggestion():
    with pytest.raises(fh.FiddleheadError, match="did you mean 'tomato'"):
        fh.Circle(fill="tomatoe")


def test_colours_mix_in_oklab():
    # Lightness one half is an eighth of the light, which sRGB writes as 99.
    assert fh.Color("black").mix("white", 0.5).hex == "#636363"
    assert fh.Color("transparent").mix("red", 0.5).hex == "#ff000080"


def test_opposite_palettes_do_not_pass_through_grey():
    middle = oklab.to_oklab(fh.Palette("green").mix(fh.Palette("magenta"), 0.5)([0.5]))[0]
    assert np.hypot(*middle[1:3]) > 0.1


def test_colormaps_are_matplotlibs():
    assert [fh.Color(c).hex for c in fh.Palette("viridis")([0, 1])] == ["#440154", "#fde725"]
    assert fh.Color(fh.Palette("magma_r")(1)).hex == "#000004"
    assert fh.Color(fh.Palette("gray")(0)).hex == "#000000"


def test_lists_of_colours():
    assert fh.Palette("red,#00f") == fh.Palette(["red", "blue"]) == fh.Palette(np.array([[255, 0, 0], [0, 0, 255]]))
    assert fh.Palette("red").colors == (fh.Color("red"),)


@pytest.mark.parametrize("name", ["ember", "prism"])
def test_a_palette_has_no_seam_as_it_cycles(name):
    shifted = fh.Palette(name, shift=0.37)
    assert np.abs(np.diff(shifted(np.linspace(0, 3, 3000)), axis=0)).max() < 0.03
    assert fh.Palette(name, shift=1) == fh.Palette(name) != shifted == pickle.loads(pickle.dumps(shifted))


REDS = [(level, 0, 0) for level in (0, 1, 2, 255)]


@pytest.mark.parametrize(
    "given",
    [
        REDS,
        np.array(REDS),
        np.array(REDS, float),
        list(np.array(REDS, np.uint8)),
        {"colors": REDS},
        "[[0,0,0], [1,0,0], [2,0,0], [255,0,0]]",
        "0,0,0; 1,0,0; 2,0,0; 255,0,0",
        ["black", "1 0 0", (2, 0, 0), fh.Color("red")],
        [(*red, 255) for red in REDS],
        [(*red, 1) for red in REDS],
    ],
)
def test_a_list_of_colours_has_one_scale(given):
    assert [color.hex for color in fh.Palette(given).colors] == ["#000000", "#010000", "#020000", "#ff0000"]


def test_alpha_has_one_scale_and_fractions_keep_theirs():
    assert [color.hex for color in fh.Palette([(0, 0, 1, 1), (0, 0, 0, 255)]).colors] == ["#00000101", "#000000"]
    assert [color.hex for color in fh.Palette([(1, 0, 0, 0.5), (9, 0, 0, 1)]).colors] == ["#01000080", "#090000"]
    assert fh.Palette([(1, 0, 0), (0, 0, 1)]) == fh.Palette("red,blue")
    assert [color.hex for color in fh.Palette([(255, 0, 0), (1, 0.5, 0)]).colors] == ["#ff0000", "#ff8000"]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("rgb(255 128 0)", "#ff8000"),
        ("RGB(255 128 0 / 50%)", "#ff800080"),
        ("rgba(100% 50% 0% / .5)", "#ff800080"),
        ("rgb(254.6 1 none)", "#ff0100"),
        ("rgb(1 0 0)", "#010000"),
        ("hsl(120, 100%, 25%)", "#008000"),
        ("hsla(120, 100%, 25%, 0.5)", "#00800080"),
        ("hsl(0.5turn 100% 50% / 0)", "#00ffff00"),
        ("hwb(240deg 20% 20%)", "#3333cc"),
        ("oklch(62.8% 0.2577 29.23)", "#ff0000"),
        ("color(display-p3 0 1 0)", "#00ff00"),
        ("hsv(0, 100%, 100%)", "#ff0000"),
    ],
)
def test_css_functions(given, expected):
    assert fh.Color(given).hex == expected and fh.Palette(f"{given}, blue") == fh.Palette([given, "blue"])


@pytest.mark.parametrize("given", ["rgb(510, 0, 0)", "rgb(300 0 0)", "rgb(200%, 0%, 0%)", "rgb(1 2)", (1, 0, 0, 1.5)])
def test_what_is_no_colour_is_refused(given):
    with pytest.raises(fh.FiddleheadError, match=r"is not a (CSS )?colour"):
        fh.Color(given)


@pytest.mark.parametrize(
    ("name", "index", "expected"),
    [
        ("Grays", 0, "#ffffff"),
        ("Grays_r", 0, "#000000"),
        ("gist_yerg", 0, "#ffffff"),
        ("gist_grey", 0, "#000000"),
        ("okabe_ito", 63, "#e69f00"),
        ("okabe_ito_r", 0, "#cc79a7"),
        ("gist_stern", 128, "#8080fd"),
        ("berlin", 0, "#9eb0ff"),
    ],
)
def test_matplotlibs_rarer_names(name, index, expected):
    assert fh.Palette(name).colors[index].hex == expected
