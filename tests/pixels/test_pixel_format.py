"""Only fiddlehead.pixels knows how a pixel is stored."""

import re

import numpy as np
import pytest

from fiddlehead.pixels import arithmetic, conversion
from fiddlehead.pixels.format import FULL, PIXEL, WHOLE_WEIGHT, channels
from running import ROOT

PACKAGE = ROOT / "framework/fiddlehead"
# A channel's shift or mask, a full channel, or a name for the layout.
KNOWLEDGE = re.compile(r"(?:>>|<<) (?:\S+\()?(?:8|16|24)\b|0x(?:00|FF|80){4}|\b255\b|ARGB|BGRa|view\(np\.uint8\)")
# They handle stored pixels. Other exporters get whole frames of RGBA, and media decode files' own formats.
FOLDERS = ("canvas", "effects", "evaluate", "export/vector", "graph", "palette", "preview", "render", "scene", "shapes")
# Where a colour that is no pixel runs to 255.
OTHER_MEANINGS = {
    "canvas/patch.py": ["255"],
    "export/vector/svg_strokes.py": ["255"],
    "palette/names.py": ["255"] * 4,
    "shapes/latex/source.py": ["255"],
    "shapes/svg/parsing/style.py": ["255"],
}


def code_of(path):
    return re.sub(r'""".*?"""|#[^\n]*', "", path.read_text(), flags=re.DOTALL)


def test_no_other_package_takes_a_pixel_apart():
    paths = {path.relative_to(PACKAGE).as_posix(): path for name in FOLDERS for path in (PACKAGE / name).rglob("*.py")}
    found = {name: signs for name, path in paths.items() if (signs := KNOWLEDGE.findall(code_of(path)))}
    assert found == OTHER_MEANINGS


@pytest.fixture
def pixels():
    return conversion.pack(np.random.default_rng(0).random((WHOLE_WEIGHT, 50, 4)))


@pytest.mark.parametrize("count", [1, 9, 16, 225, WHOLE_WEIGHT])
def test_an_average_is_each_channels_rounded_mean(pixels, count):
    pixels[:, 0], out = conversion.pack([1, 1, 1, 1]), np.empty(50, PIXEL)
    arithmetic.average(arithmetic.widened(pixels[:count]).sum(0), count, arithmetic.EXACT, out)
    assert np.array_equal(channels(out), np.floor(channels(pixels[:count]).mean(0) + 0.5))


def test_mix_and_over_follow_their_formulas(pixels):
    first, second = pixels[:2]
    a, b = (channels(each).reshape(-1, 4).astype(float) for each in (first, second))
    mixed = np.array([arithmetic.mix(*pair, PIXEL(64)) for pair in zip(first, second, strict=True)], PIXEL)
    laid = np.array([arithmetic.over(*pair, True) for pair in zip(first, second, strict=True)], PIXEL)
    assert channels(mixed) == pytest.approx((0.75 * a + 0.25 * b).ravel(), abs=0.5)
    assert channels(laid) == pytest.approx((a + b * (1 - a[:, 3:] / FULL)).ravel(), abs=1)


def test_rgba_is_premultiplied_and_comes_back():
    pixels = conversion.pack([[(1, 0.5, 0, 0.5)]])
    rgba = conversion.to_rgba(pixels.copy())
    assert rgba.tolist() == [[[128, 64, 0, 128]]] and conversion.from_rgba(rgba.astype(float)) == pixels
