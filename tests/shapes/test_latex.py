"""What a formula's LaTeX comes to: words, tables, negations, colours and limits."""

import numpy as np
import pytest
from ziamath.nodes import Mnode

import fiddlehead as fh
from fiddlehead.canvas.text import layout as shaping
from fiddlehead.shapes.latex.typesetting import typeset


def boxes(latex):
    """Each sign's left, right, bottom and top."""
    parts = [(sign.points.real, sign.points.imag) for sign in typeset(latex).signs]
    return np.array([(np.nanmin(x), np.nanmax(x), np.nanmin(y), np.nanmax(y)) for x, y in parts])


def same(one, other):
    return boxes(one).shape == boxes(other).shape and np.allclose(boxes(one), boxes(other), atol=1e-4)


def colors(latex):
    return [sign.color and sign.color.hex for sign in typeset(latex).signs]


@pytest.mark.parametrize(
    ("latex", "size"),
    [
        (r"A = \begin{bmatrix} 1 & -2 \\ 3.5 & x^2 \end{bmatrix} v", (6.5045, 2.1450)),
        (r"f(x) = \begin{cases} 1 & x > 0 \\ -1 & \text{otherwise} \end{cases}", (9.9618, 1.9070)),
        (r"\left(\begin{array}{cr} a & b \\ cc & dd \end{array}\right)", (3.7043, 1.9060)),
        (r"x = \frac{-b \pm \sqrt{b^2 - 4ac}}{2a}", (9.3345, 2.3597)),
        (r"\int_0^\infty e^{-x^2}\,dx = \frac{\sqrt\pi}{2}", (7.7224, 2.7151)),
        (r"\lim_{n\to\infty} \left(1 + \frac1n\right)^n = e", (7.8036, 2.3259)),
        (r"\hat{x} \bar{z} \vec{v} \tilde{n} \dot{x} \ddot y", (3.4887, 1.1547)),
        (r"f'(x) + f''(x) + g'^2 + x_1' + y'_2", (12.5061, 1.0547)),
        (r"\sum_{\substack{i<n \\ j<m}} a_{ij}", (2.5448, 2.9818)),
    ],
)
def test_formulas_keep_their_size(latex, size):
    box = fh.Math(latex).bounds()
    assert (box.width, box.height) == pytest.approx(size, abs=1e-3)


@pytest.mark.parametrize(
    ("words", "signs"),
    [(r"R\&D", 3), ("a<b>c", 5), ('"&amp;"', 7), (r"\%\$\#\_\{\}", 6), ("a != b", 4), ("a{b}c", 3), ("$x^2$", 2)],
)
def test_words_are_drawn_sign_for_sign(words, signs):
    assert len(boxes(rf"1 \text{{{words}}} \text{{-x}}")) == 1 + signs + 2


def test_a_character_that_the_font_lacks_is_set_as_text_sets_it(monkeypatch):
    (glyph,) = shaping.layout("₿", "left", False, None).glyphs
    across = [x for _, points in glyph.outline for x in points[::2]]
    assert fh.Math(r"\text{₿}").bounds().width == pytest.approx(np.ptp(across), abs=0.01)
    monkeypatch.setattr(shaping, "fallback", lambda character, bold: None)
    for latex in (r"\text{a 峠}", "x_岬"):
        with pytest.warns(fh.FiddleheadWarning, match="no installed font has"):
            fh.Math(latex)


@pytest.mark.parametrize(
    ("latex", "alike"),
    [
        (r"a\not=b", r"a\neq b"),
        (r"a\not=-b", r"a\neq -b"),
        (r"a\not<b", r"a\nless b"),
        (r"a\not\le b", r"a\nleq b"),
        (r"a\not{\in}b", r"a\notin b"),
        (r"\mathbb{RZ}", "ℝℤ"),
        (r"\mathbf{AB1}", "𝐀𝐁𝟏"),
        (r"\texttt{a}", r"\text{𝚊}"),
        (r"\text{caf\'e}", r"\text{café}"),
        (r"a\hspace{10pt}b", r"a\quad b"),
        (r"a\hspace{.5em}b", r"a\enspace b"),
        (r"\normalsize x", "x"),
        (r"\sqrt23", r"\sqrt{2}3"),
        (r"\binom{n}{k^{2}}", r"\left(n \atop k^{2}\right)"),
        (r"\big\langle", r"\big⟨"),
        (r"a\mathrel{R}b", r"a\thickspace R\thickspace b"),
        (r"\newcommand{\f}[2][a]{#1^#2}\f2\f[b]3", "a^2b^3"),
        (r"\begin{array}{*{2}{c|}c}a&b&c\end{array}", r"\begin{array}{c|c|c}a&b&c\end{array}"),
        (r"\[x\]", "x"),
    ],
)
def test_two_ways_to_write_the_same(latex, alike):
    assert same(latex, alike)


def test_a_sign_with_no_negation_of_its_own_is_struck_through():
    (sign,), both = boxes(r"\sqcap"), boxes(r"\not\sqcap")
    assert len(both) == 2 and np.allclose(both[:, :2].mean(1), 0, atol=1e-6) and np.ptp(both[:, 2:]) > np.ptp(sign[2:])
    assert boxes(r"a\not\perp b")[1, 0] - boxes(r"a\not\perp b")[0, 1] > 0.25


def test_rules_run_between_the_cells():
    found = boxes(r"\begin{array}{|c||c|}\hline a&b\\\hline c&d\\\cline{2-2}\end{array}")
    widths, heights = found[:, 1] - found[:, 0], found[:, 3] - found[:, 2]
    uprights, levels, letters = found[widths < 0.1], found[heights < 0.1], found[np.minimum(widths, heights) > 0.1]
    assert (len(uprights), len(levels), len(letters)) == (4, 3, 4)
    assert np.searchsorted(uprights[:, 0], letters[:, :2]).tolist() == [[1, 1]] * 2 + [[3, 3]] * 2
    assert sorted(np.searchsorted(np.sort(levels[:, 2]), letters[:, 2:]).tolist()) == [[1, 1]] * 2 + [[2, 2]] * 2
    assert levels[-1, 0] > letters[1, 1] and levels[0, 1] == pytest.approx(found[:, 1].max())
    assert len(boxes(r"\begin{array}{c:c}a&b\end{array}")) > 4


@pytest.mark.parametrize("name", ["aligned", "align*", "split", "gather*", "gathered", "multline*", "eqnarray*"])
def test_equations_are_as_far_apart_as_in_latex(name):
    for skip, distance in [("", 1.5), ("[1em]", 1.5 + 4 / 3)]:
        found = boxes(rf"\begin{{{name}}}x\\{skip}x\end{{{name}}}")
        assert len(found) == 2 and np.ptp(found[:, 2]) == pytest.approx(distance, abs=0.01)


def test_a_matrix_has_brackets_of_its_own_size_and_takes_a_power():
    small, tall = r"\begin{pmatrix}a\end{pmatrix}", r"\begin{pmatrix}a\\b\\c\end{pmatrix}"
    assert np.ptp(boxes(small + tall + "^T")[0, 2:]) == pytest.approx(np.ptp(boxes(small)[0, 2:]))


@pytest.mark.parametrize("coloring", [r"\textcolor{red}{%s}", r"{\color{red}%s}"])
@pytest.mark.parametrize(
    "part",
    [
        r"\frac{1}{2}",
        r"\sum_{i=1}^n x",
        r"\sqrt[3]{x}",
        r"\overline{x}\underline{y}",
        r"\left(x^2\right)",
        "(x^2+1)",
        "f'_1 x",
        r"{a \over b}",
        r"\boxed{\text{a-b}}",
        r"\begin{array}{c|c}a&b\\\hline c&d\end{array}",
    ],
)
def test_a_colour_takes_all_of_its_part_and_moves_nothing(coloring, part):
    colored = f"a + {coloring % part}^2 b"
    assert same(colored, f"a + {part}^2 b")
    assert colors(colored).count(None) == 4 and set(colors(colored)) == {None, "#ff0000"}


def test_colours_reach_as_far_as_in_latex():
    assert colors(r"a\color{black}{b}c") == [None, "#000000", "#000000"]
    assert colors(r"\begin{matrix}\color[RGB]{0,0,255}a&b\end{matrix}") == ["#0000ff", None]
    assert colors(r"\text{a\textcolor{red!50!black}{b}c}") == [None, "#800000", None]
    assert colors(r"\colorbox{red}{ab}") == ["#ff0000", None, None]
    assert same(r"a\textcolor{red}{=}\textcolor{blue}{-}3.\textcolor{red}{14}", "a=-3.14")
    assert len(boxes(r"a\phantom{\overline{b}}")) == 1


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"\begin{alined}a\end{alined}", "did you mean 'aligned'"),
        (r"\begin{matrix}a\end{array}", r"end\{matrix\} is missing"),
        (r"\begin{array}{cx}a\end{array}", "'x' is no column"),
        (r"a\hline b", "start of a table's row"),
        (r"a & b", "outside a matrix"),
        (r"\mathfoo{x}", "mathfoo is unknown"),
        (r"\color{bleu}x", "bleu"),
        (r"\hspace{2}", "no length"),
        (r"\overbrace{\hspace{99999999em}}", "limit on a length"),
        (r"\overbrace{\hspace{999em}\hspace{999em}}", "limit on ems of stretched"),
        (r"\left(\rule{1pt}{999em}\right)", "limit on ems of stretched"),
        (r"\def\a{\a\a}\a", "limit on tokens"),
        (r"\sqrt" * 41 + " x", "limit on levels"),
    ],
)
def test_what_cannot_be_set_is_refused(latex, cause):
    with pytest.raises(fh.FiddleheadError, match=cause):
        fh.Math(latex)


@pytest.mark.parametrize(
    "latex", [r"\sqrt[\uproot2 n]x", r"\begin{array}{p{1cm}}a\end{array}", "5% more", r"\textbf{é}"]
)
def test_what_is_not_applied_is_named(latex):
    with pytest.warns(fh.FiddleheadWarning):
        fh.Math(latex)


@pytest.mark.parametrize(
    "level", [r"\frac{1}{1+%s}", r"\sqrt{1+%s}", "x^{%s}", r"\left(%s\right)", r"\vphantom{%s}", r"\xrightarrow{%s}"]
)
def test_nesting_costs_in_proportion(level, monkeypatch):
    made, make = [], Mnode.__init__
    monkeypatch.setattr(Mnode, "__init__", lambda *given, **context: made.append(make(*given, **context)))
    latex, counts = "x", []
    for depth in range(1, 25):
        latex = level % latex
        if depth in (12, 24):
            typeset.__wrapped__(latex)
            counts.append(len(made) - sum(counts))
    assert counts[1] < 2.2 * counts[0]


def test_a_formula_does_not_depend_on_those_before_it():
    latex = r"\left[x\right]_a^b \mathbf{x}_1^T"
    before = typeset.__wrapped__(latex).box
    assert len(boxes(r"\text{}x")) == 1 and typeset.__wrapped__(latex).box == before


def test_deep_scripts_stop_shrinking():
    assert np.ptp(boxes("x^{" * 12 + "x" + "}" * 12)[-1, :2]) > 0.29 * fh.Math("x").bounds().width


def space_round(sign, around="1 %s 1"):
    """In TeX's unit, an eighteenth of an em, on both sides together. In braces, a sign has none."""
    return 18 * (typeset(around % sign).box.width - typeset(around % f"{{{sign}}}").box.width)


def test_operators_and_relations_have_at_least_the_space_that_tex_gives():
    binary = r"+ - * \pm \times \div \cdot \circ \bullet \cap \cup \vee \land \setminus \oplus \odot \dagger \amalg ∪"
    for sign in binary.split():
        assert 2 * 4 - 0.01 <= space_round(sign) <= space_round("+") + 0.01, sign
    relations = r"< \le \sim \subset \in \models \perp \to \iff \implies \longmapsto \hookrightarrow \triangleq \mid"
    for sign in relations.split():
        assert space_round(sign) == pytest.approx(space_round("="), abs=0.01), sign
    assert space_round("=") > 2 * 5 and space_round("+", "1! %s 1") == pytest.approx(space_round("+"))


@pytest.mark.parametrize(
    ("sign", "around"),
    [
        (r"\pm", "1 = %s 1"),
        ("-", r"1 \subset %s 1"),
        (r"\cdot", "1(%s)"),
        (r"\cup", r"1^{1 %s 1}"),
        (r"\triangle", "1 %s 1"),
        (r"\bot", "1 %s 1"),
    ],
)
def test_a_sign_that_joins_no_two_terms_has_no_space(sign, around):
    assert space_round(sign, around) == pytest.approx(0, abs=0.01)


def test_a_compound_relation_is_spaced_as_one():
    for relation in (r"\overset{.}{=}", r"\sim_1"):
        assert same(f"1 {relation} 1", rf"1 \mathrel{{{relation}}} 1")
    colon, equals = boxes("1 := 1")[1:3]
    assert equals[0] - colon[1] < 0.2
