"""Text with markup, wrapping and line spacing."""

import subprocess
import sys

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.canvas.text import fonts, installed_fonts
from fiddlehead.canvas.text.layout import layout, wrapped
from fiddlehead.canvas.text.markup import read_markup
from fiddlehead.testing import check_generator
from pictures import extent, ink, still

LONG = "Pick a [b tomato]corner[/] at [i]random, [b]jump[/] halfway[/] to it (1,000 times), and mark x\\[i]."
CAMERA = fh.Camera((0, 0), 10)

pytestmark = pytest.mark.filterwarnings("ignore:no installed font")


def glyphs(markup, width=None, font=None):
    text, spans = read_markup(markup)
    return layout(text, "left", False, font, spans, width).glyphs


def shapes(markup, **options):
    return [(glyph.x, glyph.y, glyph.outline) for glyph in glyphs(markup, **options)]


def test_without_markup_it_is_plain_and_rich_is_not_imported():
    assert fh.Text("[b]a[/]").bounds().width > 3 * fh.Text("[b]a[/]", markup=True).bounds().width
    script = "import sys, fiddlehead as fh; fh.Text('[b]a', width=1).grown(0.5); print('rich.markup' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "False\n"


def test_tags_nest_and_take_our_colours():
    found = [glyph.color for glyph in glyphs("a[gold]b[#f00]c[/][b]d[/][/gold][rgb(0 0 255 / 50%) i]e[/][green]f")]
    assert found == [None, *map(fh.Color, ["gold", "red", "gold", "rgb(0 0 255 / 50%)", "green"])]
    assert read_markup(r"x\[i] [1, 2] :smile:").text == "x[i] [1, 2] :smile:"
    frame = still(fh.Text("[red]H[/]H", fill="blue", markup=True))
    assert {tuple(pixel) for pixel in frame[ink(frame) == 1]} == {(255, 0, 0, 255), (0, 0, 255, 255)}


@pytest.mark.parametrize(
    "text", ["A[red]V[/]A T[red]o[/]", "مر[red]حب[/]ا ab", "של[red]ום (a)[/] 12", "e[red]\u0302[/]x"]
)
def test_a_colour_changes_no_shape_and_no_place(text):
    assert shapes(text) == shapes(read_markup(text).text)


def test_bold_is_the_bold_face_and_keeps_arabic_joined():
    assert np.array_equal(still(fh.Text("[b]Fern", markup=True)), still(fh.Text("Fern", bold=True)))
    assert glyphs("ب[b]ب[/]ب")[1].outline == glyphs("[b]ببب")[1].outline


def test_italic_is_inters_own_and_a_slant_of_any_other_font():
    inter = (installed_fonts.own_folder() / fonts.OWN_FONT).read_bytes()
    upright, true, slanted = (
        glyphs(text, font=font)[0] for text, font in [("a", None), ("[i]a", None), ("[i]a", inter)]
    )
    assert len(true.outline) != len(upright.outline)
    before, after = (
        np.concatenate([points for _, points in each.outline]).reshape(-1, 2) for each in (upright, slanted)
    )
    assert np.allclose(after, before @ [[1, 0], [fonts.SLANT, 1]])


@pytest.mark.parametrize("text", [LONG, "    indented " + "w" * 30, "no digits: (here), [b]nor-here[/]; 1 2\t3 -> 4"])
def test_no_line_is_wider_than_the_width(text):
    for width in np.linspace(1, 12, 23):
        assert fh.Text(text, 0.5, markup=True, width=width).bounds().width <= width + 0.02


def test_wrapping_keeps_words_accents_and_given_lines():
    assert wrapped("one two three\n\nfour", 4, False, None) == "one two\nthree\n\nfour"
    assert wrapped("x\u0302" * 3, 0.1, False, None).split() == ["x\u0302"] * 3
    whole = fh.Text("one two", 0.3).bounds()
    assert fh.Text("one two", 0.3, width=whole.width).bounds() == whole


def test_a_wrapped_line_runs_the_way_of_its_paragraph():
    stop = min(glyphs("שלוםשלום abc.", width=5.5)[-4:], key=lambda glyph: glyph.x)
    assert stop.place == len("שלוםשלום abc") and stop.y < 0


@pytest.mark.parametrize("align", ["left", "center", "right"])
def test_wrapped_lines_are_aligned_as_given_ones_are(align):
    one, other = fh.Text("one two three", align=align, width=4), fh.Text("one two\nthree", align=align)
    assert one.bounds() == other.bounds() and np.array_equal(still(one), still(other))


def test_line_spacing_moves_only_the_lines():
    heights = [np.ptp(extent(still(fh.Text("H\nH", line_spacing=each), (100, 100), CAMERA))[1::2]) for each in (1, 2)]
    assert heights[1] - heights[0] == pytest.approx(0.13, abs=0.011)
    assert fh.Text("H\nH", line_spacing=2).bounds().height == pytest.approx(3.9)
    assert fh.Text("H", line_spacing=2).bounds() == fh.Text("H").bounds()


def test_it_is_typed_at_an_even_pace_in_place_and_without_tags():
    text, plain = fh.Text(LONG, markup=True, width=9), read_markup(LONG).text
    check_generator(text)
    stages = [text.grown((count + 0.5) / len(plain)) for count in range(len(plain) + 1)]
    assert [read_markup(stage.text).text for stage in stages] == [plain[:count] for count in range(len(plain) + 1)]
    whole = ink(still(text, camera=CAMERA))
    for stage in stages[5::15]:
        assert stage.bounds() == text.bounds() and (ink(still(stage, camera=CAMERA)) <= whole + 0.01).all()


def test_a_page_and_a_recipe_keep_it():
    text = fh.Text(LONG, markup=True, width=9, line_spacing=1.2)
    page = fh.draw(text, "a.svg").read_text()
    assert page.partition("<desc>")[2].partition("</desc>")[0].split() == read_markup(LONG).text.split()
    assert "<image" not in page and fh.load(fh.draw(text, "a.png", size=(64, 36))) == text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a[/]", "has nothing to close"),
        ("[b]a[/i]", "doesn't match any open tag"),
        ("[gld]a", "did you mean 'gold'"),
        ("on [a, b]", r"\\\[ gives a bracket"),
        ("[@click]a[/]", "a tag holds b, i or a colour"),
    ],
)
def test_bad_markup_is_refused_where_it_is_given(text, cause):
    with pytest.raises(fh.FiddleheadError, match=cause):
        fh.Text(text, markup=True)
    with pytest.raises(fh.FiddleheadError, match=cause):
        fh.Scene().add(fh.Text("", markup=True)).set(text=text)
