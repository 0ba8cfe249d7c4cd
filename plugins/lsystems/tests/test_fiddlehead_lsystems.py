import re

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.testing import CHECKS, check_generator
from fiddlehead_lsystems import LSystem


def steps(system):
    """The lines, in units of one step from where the first starts."""
    lines = system.segments()
    return (lines - lines[0, 0]) / abs(lines[0, 1] - lines[0, 0])


@pytest.mark.parametrize("check", CHECKS)
@pytest.mark.parametrize("preset", [None, "plant"])
def test_conforms(preset, check):
    check_generator(LSystem(preset=preset, depth=3), check)


@pytest.mark.parametrize("preset", LSystem.presets)
def test_presets_keep_their_bounds(preset):
    check_generator(LSystem(preset=preset), "bounds")


@pytest.mark.parametrize("rules", ["F=FG; G=F", "F -> F G\nG → F\n", {"F": "FG", "G": "F"}])
def test_fibonacci_word(rules):
    assert LSystem("F", rules, depth=4).word() == "FGFFGFGF"


@pytest.mark.parametrize("depth", range(5))
def test_koch_snowflake_area(depth):
    start, end = steps(LSystem(preset="koch", depth=depth)).T / 3**depth
    assert len(start) == 3 * 4**depth and abs(end[-1]) < 1e-9
    area = abs((start.conj() * end).imag.sum()) / 2
    assert area == pytest.approx(3**0.5 / 20 * (8 - 3 * (4 / 9) ** depth))


def test_dragon_turns_as_folded_paper():
    direction = np.diff(steps(LSystem(preset="dragon", depth=9)))[:, 0]
    folds = [1j if n // (n & -n) % 4 == 1 else -1j for n in range(1, 512)]
    assert np.allclose(direction[1:] / direction[:-1], folds)


def test_hilbert_curve_visits_each_cell_once():
    lines = steps(LSystem(preset="hilbert", depth=4)).round(9)
    visited = sorted((z.real, z.imag) for z in [0j, *lines[:, 1]])
    assert visited == [(x, y) for x in range(16) for y in range(16)]


def test_turtle_branches_moves_and_turns_back():
    lines = steps(LSystem("F[+F]f-F|G", "", angle=90))
    assert np.allclose(lines, [(0, 1), (1, 1 + 1j), (2, 2 - 1j), (2 - 1j, 2)])


def test_growth_draws_at_a_steady_pace():
    scene = fh.Scene(size=(320, 180), background=None)
    scene.play(scene.add(LSystem(preset="hilbert", depth=3)).grow(), duration=1)
    ink = np.array([scene.frame(time)[..., 3].sum() for time in (0, 0.25, 0.5, 1)])
    assert ink / ink[-1] == pytest.approx([0, 0.25, 0.5, 1], abs=0.02)


def test_svg_is_coloured_paths(tmp_path):
    scene = fh.Scene()
    scene.add(LSystem())
    scene.save(tmp_path / "curve.svg")
    svg = (tmp_path / "curve.svg").read_text()
    assert "<image" not in svg
    assert len(set(re.findall(r'stroke[:=]"?(rgb[^)]+)', svg))) > 100


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"rules": "F+F"}, "has no '='"),
        ({"rules": "FF=F"}, "one letter"),
        ({"rules": {"": "F"}}, "one letter"),
        ({"rules": "F=FF; F=G"}, "second for 'F'"),
        ({"rules": "F=FG, G=F"}, "';' missing"),
        ({"rules": "F=F[+F"}, "never closed"),
        ({"rules": "F=F&F"}, "has '&'"),
        ({"axiom": "F]["}, "The axiom has a ']'"),
        ({"axiom": " "}, "empty"),
        ({"axiom": "A", "rules": "A=AB; B=A"}, "Only F and G draw"),
        ({"axiom": "F" * 1_000_001}, "limit of 1,000,000"),
        ({"rules": "F=FFFFFFFFFF", "depth": 100}, "limit of 1,000,000 symbols.*at most 6"),
    ],
)
def test_refusals(values, message):
    with pytest.raises(fh.FiddleheadError, match=message):
        LSystem(**values)


def test_unchecked_depth_stops_at_the_limit():
    assert len(LSystem("F", "F=FFFFFFFFFF").replace(depth=100, check=False).word()) == 1_000_000
