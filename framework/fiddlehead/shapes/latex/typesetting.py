"""From LaTeX to outlines, through ziamath, which needs no TeX."""

import contextlib
import functools
import re
import threading
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from fiddlehead import limits
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.kernels import Array
from fiddlehead.maths.geometry import Box
from fiddlehead.shapes.latex import terms

MOST_CHARACTERS = 2000
CHORDS = 10  # for each piece of a curve
NO_ELEMENT = -1
LIFT = complex(np.nan, np.nan)
_COMMAND = re.compile(r"([A-Za-z])([^A-DF-Za-df-z]*)")
_LETTERS = {"move_to": "M", "line_to": "L", "curve_to": "C", "close_path": "Z"}
_FAULTS = {
    "MissingSuperScriptOrSubscriptError": "a ^ or a _ has nothing after it",
    "DoubleSubscriptsError": "there are two subscripts in a row; group them with {}",
    "DoubleSuperscriptsError": "there are two superscripts in a row; group them with {}",
    "ExtraLeftOrMissingRightError": r"a \middle has no \left",
    "RecursionError": "it is nested too deeply",
}
_using_the_font = threading.Lock()


class Sign(NamedTuple):
    """A letter, a rule or the like, at size 1."""

    points: Array  # complex, with the pen lifted between its contours
    color: Color | None  # where the formula gives one
    line_width: float  # 0 for one that is filled
    element: int = NO_ELEMENT  # the number of the MathML element that drew it


class TypesetFormula(NamedTuple):
    signs: tuple[Sign, ...]  # from left to right, centred on the origin
    box: Box
    symbols: tuple[terms.Symbol, ...]


@functools.lru_cache(maxsize=128)
def typeset(latex: str) -> TypesetFormula:
    from fiddlehead.shapes.latex import layout  # ziamath is slow to import

    with _parsing(latex) as root, _using_the_font:
        symbols = terms.symbols_of(root)
        drawn = _signs_of(layout.laid_out(root), 0j, "", NO_ELEMENT)
        signs = [
            sign._replace(points=sign.points / layout.EM, line_width=sign.line_width / layout.EM) for sign in drawn
        ]
    if not signs:
        return TypesetFormula((), Box(0, 0, 0, 0), symbols)
    box = _box(signs)
    signs.sort(key=lambda sign: np.nanmin(sign.points.real))
    centered = tuple(sign._replace(points=sign.points - complex(*box.center)) for sign in signs)
    return TypesetFormula(centered, Box(-box.width / 2, -box.height / 2, box.width / 2, box.height / 2), symbols)


@functools.lru_cache(maxsize=1024)
def find_term(term: str, latex: str) -> frozenset[int]:
    """The elements of a formula whose signs make up a term, wherever it stands."""
    with _parsing(term) as root:
        wanted = terms.symbols_of(root)
    return terms.elements_of(wanted, typeset(latex).symbols)


@contextlib.contextmanager
def _parsing(latex: str) -> Iterator[Element]:
    """Gives the formula as MathML. Whatever fails in reading it or in setting it is blamed on the formula."""
    limits.check(len(latex), MOST_CHARACTERS, "characters in a formula")
    bare = latex.strip().strip("$") if latex.strip().startswith("$") else latex
    try:
        yield _read(enclosed[1] if (enclosed := re.fullmatch(r"\s*\\[\[(](.*)\\[])]\s*", bare, re.S)) else bare)
    except Warning:
        raise
    except Exception as error:  # the parser meets bad input with exceptions of every kind
        known = str(error) if isinstance(error, FiddleheadError) else _FAULTS.get(type(error).__name__)
        raise FiddleheadError(f"{shown(latex)} does not parse: {known or 'a command lacks what it needs'}") from None


def _read(latex: str) -> Element:
    from fiddlehead.shapes.latex import reader

    if control := re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f]|[\t\r](?=[a-z]{2})", latex):
        raise FiddleheadError(f'it holds the character {control[0]!r}; write it as a raw string, r"…"')
    depths = np.cumsum([0, *({"{": 1, "}": -1}.get(token, 0) for token in re.findall(r"\\.|[{}]", latex))])
    if depths.min() < 0 or depths[-1]:
        raise FiddleheadError("a } has no {" if depths.min() < 0 else "a { is never closed")
    return reader.read(latex)


def _signs_of(node: Any, origin: complex, color: str, element: int) -> Iterator[Sign]:
    """What one of ziamath's nodes draws, in its units. Its y runs down, and ours up."""
    if not hasattr(node, "element"):
        yield from (sign._replace(element=element) for sign in _drawn(node, origin, color))
        return
    if node.mtag == "mphantom":
        return
    color, box = node.element.get("color", color), node.bbox
    element = int(node.element.get(terms.NUMBER, element))
    if (background := node.element.get("background")) is not None and box.xmin < box.xmax and box.ymin < box.ymax:
        corner, size = origin + complex(box.xmin, box.ymin), complex(box.xmax - box.xmin, box.ymax - box.ymin)
        yield Sign(_rectangle(corner, size), _color(background), 0)
    for glyph in getattr(node, "glyphs", ()):  # of another font
        steps = ((_LETTERS[call], np.array(given).view(complex).tolist()) for call, given in glyph.outline)
        if glyph.outline:
            points = origin + (_flattened(steps) + complex(glyph.x, glyph.y)) * node.glyphsize
            yield Sign(points, _color(color), 0, element)
    places = zip(node.nodes, node.nodexy, strict=True)
    signs = [sign for inner, (x, y) in places for sign in _signs_of(inner, origin + complex(x, -y), color, element)]
    yield from signs
    if (struck := node.element.get("struck")) is not None:
        (stroke,) = _outlines(node.font.glyph("\u0338"), node.glyphsize)
        middle = complex(*_box(signs).center) if signs else origin
        yield Sign(stroke - complex(*_box([Sign(stroke, None, 0)]).center) + middle, _color(struck), 0, element)


def _drawn(leaf: Any, origin: complex, color: str) -> Iterator[Sign]:
    """A glyph, a bar, a frame or a diagonal."""
    if hasattr(leaf, "glyph"):
        yield from (Sign(origin + points, _color(color), 0) for points in _outlines(leaf.glyph, leaf.size))
    elif hasattr(leaf, "length"):
        if leaf.lw:
            yield Sign(_rectangle(origin, complex(leaf.length, -leaf.lw)), _color(color), 0)
    elif hasattr(leaf, "cornerradius"):
        yield Sign(_rectangle(origin, complex(leaf.width, leaf.height)), _color(color), leaf.lw)
    else:
        yield Sign(origin + np.array([leaf.height * 1j, leaf.width]), _color(color), leaf.lw)


def _color(given: str) -> Color | None:
    return Color(given) if given else None


def _box(signs: list[Sign]) -> Box:
    points = np.concatenate([sign.points for sign in signs])
    return Box.around(points[np.isfinite(points)])


def _rectangle(corner: complex, size: complex) -> Array:
    return np.array([corner + each for each in (0, size.real, size, size.imag * 1j, 0)])


def _outlines(glyph: Any, size: float) -> Iterator[Array]:
    """One for each piece of a stretched glyph."""
    drawn = glyph.svgpath(scale_factor=size / glyph.DFLT_SIZE_PT)
    for path in () if drawn is None else drawn.iter("path"):
        steps = _COMMAND.findall(path.attrib["d"])
        yield _flattened(
            (letter, np.array(numbers.replace(",", " ").split(), float).view(complex).tolist())
            for letter, numbers in steps
        ).conj()


def _flattened(path: Iterable[tuple[str, list[complex]]]) -> Array:
    """From SVG's commands, each with its points."""
    points: list[complex] = []
    start, steps = 0j, np.linspace(0, 1, CHORDS + 1)[1:, None]
    for letter, given in path:
        if letter == "M":
            start = given[0]
            points += [LIFT, start] if points else [start]
        elif letter in "QC":  # de Casteljau's way
            controls = np.array([[points[-1], *given]])
            while controls.shape[1] > 1:
                controls = controls[:, :-1] * (1 - steps) + controls[:, 1:] * steps
            points += controls[:, 0].tolist()
        else:
            points += given or [start]
    return np.array(points)
