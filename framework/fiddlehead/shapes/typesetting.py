"""From LaTeX to outlines, through ziamath, which needs no TeX."""

import functools
import re
import threading
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from fiddlehead import limits
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.geometry import Box
from fiddlehead.kernels import Array

MOST_CHARACTERS = 2000
EM = 1000  # ziamath rounds to thousandths, so it is asked for large letters
CHORDS = 10  # for each piece of a curve
LIFT = complex(np.nan, np.nan)
_COMMAND = re.compile(r"([A-Za-z])([^A-DF-Za-df-z]*)")
_FAULTS = {
    "MissingSuperScriptOrSubscriptError": "a ^ or a _ has nothing after it",
    "DoubleSubscriptsError": "there are two subscripts in a row; group them with {}",
    "DoubleSuperscriptsError": "there are two superscripts in a row; group them with {}",
    "ExtraLeftOrMissingRightError": r"a \left has no \right",
    "MissingEndError": r"a \begin has no \end",
    "ParseError": "a & stands outside a matrix",
}
_configuring = threading.Lock()
# ziamath spaces a sign after these as if it stood between two terms, unless it has braces.
UNARY_SIGN = re.compile(
    r"\\(?:text[a-z]*|mbox)\s*\{[^}]*\}|\\\\\[[^]]*\]"  # words, and a line's spacing, are passed over
    r"|(?:[=(<>,\[]|\\(?:approx|[lgn]eq?|to|leftarrow|mapsto|times|cdot))\s*(?P<sign>[-+])"
)


class Sign(NamedTuple):
    """A letter, a rule or the like, at size 1."""

    points: Array  # complex, with the pen lifted between its contours
    color: Color | None  # where the formula gives one
    line_width: float  # 0 for one that is filled


class Formula(NamedTuple):
    signs: tuple[Sign, ...]  # from left to right, centred on the origin
    box: Box


@functools.lru_cache(maxsize=128)
def typeset(latex: str) -> Formula:
    limits.check(len(latex), MOST_CHARACTERS, "characters in a formula")
    bare = latex.strip().strip("$") if latex.strip().startswith("$") else latex
    try:
        signs = [sign for element in _as_svg(bare).iter() if (sign := _sign(element))] if bare.strip() else []
    except Exception as error:  # the parser meets bad input with exceptions of every kind
        known = str(error) if isinstance(error, FiddleheadError) else _FAULTS.get(type(error).__name__)
        raise FiddleheadError(f"{shown(latex)} does not parse: {known or 'a command lacks what it needs'}") from None
    if not signs:
        return Formula((), Box(0, 0, 0, 0))
    points = np.concatenate([sign.points for sign in signs])
    box = Box.around(points[np.isfinite(points)])
    signs.sort(key=lambda sign: np.nanmin(sign.points.real))
    centered = tuple(sign._replace(points=sign.points - complex(*box.center)) for sign in signs)
    return Formula(centered, Box(-box.width / 2, -box.height / 2, box.width / 2, box.height / 2))


def _braced(match: re.Match[str]) -> str:
    return f"{match[0][:-1]}{{{match['sign']}}}" if match["sign"] else match[0]


def _as_svg(latex: str) -> ElementTree.Element:
    import ziamath

    if control := re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f]|[\t\r](?=[a-z]{2})", latex):
        raise FiddleheadError(f'it holds the character {control[0]!r}; write it as a raw string, r"…"')
    depths = np.cumsum([0, *({"{": 1, "}": -1}.get(token, 0) for token in re.findall(r"\\.|[{}]", latex))])
    if depths.min() < 0 or depths[-1]:
        raise FiddleheadError("a } has no {" if depths.min() < 0 else "a { is never closed")
    if command := re.search(r">[^<]*(\\[A-Za-z]+)", ziamath.tex.tex2mml(latex)):  # the parser would write it out
        raise FiddleheadError(f"the command {command[1]} is unknown")
    with _configuring:
        reuses_glyphs, ziamath.config.svg2 = ziamath.config.svg2, False
        try:
            return ElementTree.fromstring(ziamath.Latex(UNARY_SIGN.sub(_braced, latex), size=EM).svg())
        finally:
            ziamath.config.svg2 = reuses_glyphs


def _sign(element: ElementTree.Element) -> Sign | None:
    kind = element.tag.rpartition("}")[2]
    if kind == "rect":
        x, y, width, height = (float(element.get(name, 0)) for name in ("x", "y", "width", "height"))
        points = complex(x, y) + np.array([0, width, complex(width, height), height * 1j, 0])
    elif kind == "path" and element.get("d", "").strip():
        points = _flattened(element.attrib["d"])
    else:
        return None
    is_line = element.get("stroke", "none") != "none"
    paint = element.get("stroke" if is_line else "fill", "black")
    line_width = float(element.get("stroke-width", 1)) / EM if is_line else 0.0
    return Sign(points.conj() / EM, None if paint == "black" else Color(paint), line_width)


def _flattened(path: str) -> Array:
    points: list[complex] = []
    start, steps = 0j, np.linspace(0, 1, CHORDS + 1)[1:, None]
    for letter, numbers in _COMMAND.findall(path):
        given = np.array(numbers.replace(",", " ").split(), float).view(complex).tolist()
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
