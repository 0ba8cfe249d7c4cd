"""Colouring the terms of a formula."""

import pickle

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.params import typed
from fiddlehead.shapes.latex.typesetting import typeset
from fiddlehead.testing import check_generator
from pictures import difference, still

RED = fh.Color("red")


def paints(formula):
    """Each sign's, from left to right."""
    return [formula._paint(sign) for sign in typeset(formula.text).signs]


@pytest.mark.parametrize(
    ("text", "term", "alike"),
    [
        (r"\cos c + \frac{c}{2}", "c", r"\cos @{c} + \frac{@{c}}{2}"),
        (r"e^{i\pi} + \pi", r"\pi", r"e^{i@{\pi}} + @{\pi}"),
        ("z^{2} + z + 2", "z^2", "@{z^2} + z + 2"),
        ("z_{n+1} = z_n + 1", "z_{ n + 1 }", "@{z_{n+1}} = z_n + 1"),
        ("z^2_n + z", "z_n", "@{z_n}^2 + z"),
        ("12 + 2 + x^2", "2", "12 + @{2} + x^{@{2}}"),
        (r"\frac{a}{b} + a b", r"\frac ab", r"@{\frac{a}{b}} + a b"),
        (r"\frac{a}{b} + a b", "ab", r"\frac{a}{b} + @{a b}"),
        (r"\sqrt{x} + x", r"\sqrt x", r"@{\sqrt{x}} + x"),
        (r"\left(x+1\right)^2", "(x+1)", r"@{\left(x+1\right)}^2"),
        (r"\mathrm{d}d \text{d}", "d", r"\mathrm{d}@{d} \text{d}"),
        (r"x \text{ if } y", r"\text{if}", r"x @{\text{ if }} y"),
        (r"\sum_i^n a = -a", r"\sum_i^n", r"@{\sum_i^n} a = -a"),
        ("a - b = -c", "-", "a @{-} b = @{-}c"),
        (r"\begin{pmatrix}a&b\\b&a\end{pmatrix}", "b", r"\begin{pmatrix}a&@{b}\\@{b}&a\end{pmatrix}"),
        (r"\textcolor{blue}{a b}", "b", r"\textcolor{blue}{a} @{b}"),
        (r"\text{₿} x", r"\text{₿}", r"@{\text{₿}} x"),
    ],
)
def test_a_term_is_coloured_wherever_it_stands(text, term, alike):
    assert paints(fh.Math(text, colors={term: "red"})) == paints(fh.Math(alike.replace("@", r"\textcolor{red}")))


def test_colours_move_nothing():
    plain, colored = (still(fh.Math(colors=colors), (300, 80)) for colors in (None, {"z_n": "red", "+": "red"}))
    assert np.array_equal(plain[..., 3], colored[..., 3]) and difference(plain, colored) > 0
    check_generator(fh.Math(colors={"c": "gold"}))


def test_a_later_term_covers_an_earlier():
    white, blue = fh.Color("white"), fh.Color("blue")
    assert paints(fh.Math("a+b", colors={"a+b": "red", "b": "blue", "+": None})) == [RED, white, blue]
    assert paints(fh.Math("a+b", colors={"b": "blue", "a+b": "red"})) == [RED] * 3


@pytest.mark.parametrize(
    ("colors", "cause"),
    [
        ({"c": "red"}, "the term 'c' is not in the formula"),
        ({"": "red"}, "the term '' is not in"),
        ({r"\frac": "red"}, "colors: .* does not parse"),
        ({"x": "rde"}, "'x'.*rde"),
        (["red"], "each term its colour"),
        ("x=red", "as in 'c: gold"),
    ],
)
def test_mistakes_are_named(colors, cause):
    with pytest.raises(fh.FiddleheadError, match=cause):
        fh.Math(r"\cos \frac{x}{2}", colors=colors)


def test_colours_are_tweened_from_and_to_none():
    scene, teal = fh.Scene(), fh.Color("teal")
    node = scene.add(fh.Math("a b", fill="teal"))
    for colors in ({"a": "red"}, {"b": "red"}, None):
        scene.play(node.to(colors=colors), ease="linear")
    half = teal.mix(RED, 0.5)
    expected = {0.5: [half, teal], 1: [RED, teal], 1.5: [half, half], 2.5: [teal, half], 3: [teal, teal]}
    for time, colors in expected.items():
        assert np.allclose(paints(node.at(time)), colors)
    between = node.at(1.5)
    assert pickle.loads(pickle.dumps(between)) == between == between.replace(colors=typed.to_json(between.colors))
    with pytest.raises(fh.FiddleheadError, match="'q' is not in"):
        node.to(colors={"q": "red"})


@pytest.mark.parametrize(
    "text", ["f(a,b): rgb(255, 0, 0), c:#00f", "f(a,b):red; c: blue;", '{"f(a,b)": "red", "c": "blue"}']
)
def test_colours_can_be_typed(text):
    assert fh.Math("f(a,b) + c", colors=text) == fh.Math("f(a,b) + c", colors={"f(a,b)": "red", "c": "blue"})


def test_colours_are_kept_in_a_recipe():
    formula = fh.Math(colors={"z": "red", "z_{n+1}": "gold"})
    fh.draw(formula, "a.png", size=(64, 36))
    assert fh.load("a.png") == formula
