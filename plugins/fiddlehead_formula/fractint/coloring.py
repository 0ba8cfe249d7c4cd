"""Fractint's rules for a point's index in its 256 colours."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fiddlehead_formula import functions
from fiddlehead_formula.fractint.translation import Loop
from fiddlehead_formula.machine import Array
from fiddlehead_formula.operations import Op
from fiddlehead_formula.program import Ends, Program
from fiddlehead_formula.smoothing import norm
from fiddlehead_formula.values import Value

COLORS = 256
LAST_WITH_DEGREES, FIRST_WITHOUT_0, FIRST_WITH_PLAIN_LOGS = 2002, 1961, 2002  # versions
ALONG_THE_ORBIT = frozenset({"bof60", "bof61", "epsiloncross", "fmod", "tdis"})
BY_THE_LAST_POINT = frozenset({"zmag", "atan", "fmod"})  # of the rules for the inside
CROSSED_X, CROSSED_Y = 2, 6  # epsiloncross's indices


class Rules(NamedTuple):
    max_iter: int
    version: int
    inside: int | str
    outside: int | str
    decomp: int
    biomorph: int | None
    logmap: int
    potential: tuple[float, float] | None
    bailout: float
    proximity: float
    steps_uncounted: int  # a plain Julia set's first


def program(loop: Loop, rules: Rules) -> Program:
    """With what the rules note along an orbit. The step at which it escapes is not noted."""
    z, goes_on, graph = loop.z, loop.goes_on, loop.z.graph
    new, outputs = graph.updates[z], {"z": z}
    size = functions.norm(new)

    def note(name: str, start: float, change: Callable[[Value], Value]) -> None:
        outputs[name] = variable = graph.variable(start)
        graph.updates[variable] = loop.goes_on.where(change(variable), variable)

    if rules.inside in ("bof60", "bof61"):
        note("least", 1e5, lambda least: size.then(Op.LESS, least).where(size, least))
    if rules.inside == "bof61":
        note("when", 0, lambda when: size.then(Op.LESS, outputs["least"]).where(graph.steps + 2, when))
    if "fmod" in (rules.inside, rules.outside):
        note("near", 0, lambda near: size.then(Op.LESS, rules.proximity).where(size, near))
    if rules.outside == "tdis":
        note("length", 0, lambda length: length + functions.modulus(new - z))
    if rules.inside == "epsiloncross":
        x, y = (
            each.then(Op.LESS, abs(rules.proximity))
            for each in (functions.fold(new), functions.flip(functions.fold(new)))
        )
        note("crossed", 0, lambda _: x.where(CROSSED_X, y.where(CROSSED_Y, 0)))
        goes_on = graph.updates[outputs["crossed"]].where(0, goes_on)
    return Program(goes_on, outputs, every_step=rules.inside in BY_THE_LAST_POINT)


def indices(ends: Ends, rules: Rules) -> Array:
    is_outside, outputs = ends.counts < math.inf, ends.outputs
    counts = np.maximum(np.where(is_outside, ends.counts, 0) - rules.steps_uncounted, 1)
    with np.errstate(all="ignore"):
        found = np.where(is_outside, _logged(_outside(counts, outputs, rules), rules), _inside(outputs, rules))
        if "crossed" in outputs:
            found = np.where(outputs["crossed"].real > 0, _logged(outputs["crossed"].real, rules), found)
    found = np.clip(np.nan_to_num(found), 0, 2**31)
    return np.asarray(np.where(found < COLORS, found, (found - 1) % (COLORS - 1) + 1))


def _angle_index(z: Array, version: int) -> Array:
    return np.asarray(np.abs(np.angle(z)) * ((180 if version <= LAST_WITH_DEGREES else COLORS) / math.pi))


def _inside(outputs: dict[str, Array], rules: Rules) -> Array | int:
    if isinstance(rules.inside, int):
        return rules.inside
    if rules.potential:
        return int(rules.potential[0])
    match rules.inside:
        case "bof60":
            found = 75 * np.sqrt(outputs["least"].real)
        case "bof61":
            found = outputs["when"].real
        case "zmag":
            found = norm(outputs["z"]) * (rules.max_iter // 2) + 1
        case "fmod":
            found = COLORS * outputs["near"].real / rules.proximity
        case "atan":
            found = _angle_index(outputs["z"], rules.version)
        case _:
            found = np.array(float(rules.max_iter))
    return _logged(np.floor(found), rules)


def _outside(counts: Array, outputs: dict[str, Array], rules: Rules) -> Array:
    z = outputs["z"]
    if rules.potential:
        top, slope = rules.potential
        height = np.sqrt(np.maximum(np.log(norm(z)), 0) * np.exp2(-counts - 2))
        return np.asarray(np.clip(np.floor(np.nan_to_num(top - 1 - slope * height)), 1, COLORS - 1))
    if rules.decomp > 1:
        sectors = 2 ** min(8, rules.decomp.bit_length() - 1)
        return np.asarray(np.floor(sectors * (np.angle(z) / math.tau % 1)) % sectors + (sectors < COLORS))
    found = _by_outside_rule(counts, outputs, rules)
    if rules.biomorph is None:
        return found
    return np.where(np.minimum(np.abs(z.real), np.abs(z.imag)) < math.sqrt(rules.bailout), rules.biomorph, found)


def _by_outside_rule(counts: Array, outputs: dict[str, Array], rules: Rules) -> Array:
    x, y = outputs["z"].real, outputs["z"].imag
    match rules.outside:
        case int(index):
            return np.full(len(counts), index)
        case "iter":
            return counts
        case "fmod":
            return np.asarray(np.floor(COLORS * outputs["near"].real / rules.proximity))
        case "real" | "imag":
            found = counts + np.trunc(x if rules.outside == "real" else y) + 7
        case "summ":
            found = counts + np.trunc(x + y)
        case "mult":
            found = np.where(y != 0, np.trunc(counts * x / y), counts)
        case "tdis":
            found = np.floor(outputs["length"].real)
        case _:
            found = np.floor(_angle_index(outputs["z"], rules.version))
    return np.where((found > 0) & (found <= rules.max_iter), found, int(rules.version >= FIRST_WITHOUT_0))


def _logged(found: Array, rules: Rules) -> Array:
    """Compressed by `logmap`."""
    if not rules.logmap:
        return found
    found, most = np.minimum(found, rules.max_iter), rules.max_iter
    if rules.logmap == -1:
        return np.asarray(np.floor((COLORS - 1) * np.log(np.maximum(found, 1)) / math.log(most)) + 1)
    first = 0 if rules.logmap == 1 else min(abs(rules.logmap), most - 2)
    past = found - first
    if rules.logmap < 0:
        gain = (COLORS - 2) / math.sqrt(most - first)
        return np.where(past <= 0, 1, np.where(past <= gain**2, past, np.floor(gain * np.sqrt(past))) + 1)
    gain = (COLORS - (2 if first else 1)) / math.log(most - first)
    plain = past + (first > 0 and rules.version < FIRST_WITH_PLAIN_LOGS)
    return np.where(past <= 1, 1, np.where(past / np.log(past) <= gain, plain, np.floor(gain * np.log(past)) + 1))
