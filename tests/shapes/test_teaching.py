"""Axes, arrows, formulas and counters; and putting things beside each other."""

import itertools
import math
import subprocess

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.canvas.text import fonts
from fiddlehead.maths.geometry import overlap
from fiddlehead.testing import check_generator
from pictures import centroid, difference, extent, ink, stage, still


def words(generator):
    scene = fh.Scene((200, 200))
    scene.add(generator)
    return scene.save("a.svg").read_text().partition("<desc>")[2].partition("</desc>")[0].split()


@pytest.mark.parametrize(
    "generator",
    [
        fh.Axes(labels=("time", "a long name"), grid=True),
        fh.Axes((5, 6), (-900, -100), height=1),
        fh.Axes((0, 10), (0, 1000), height=5, labels=("t", "n")),
        fh.Arrow(end=(2, 1)),
        fh.Math(),
        fh.Counter(-1234.5, 1, prefix="x = "),
    ],
    ids=repr,
)
def test_they_conform(generator):
    check_generator(generator)


def test_ticks_are_round_and_the_complex_plane_has_i():
    assert words(fh.Axes((-2, 2), (-1, 1), imaginary=True, step=1)) == ["−2", "−1", "1", "2", "−i", "i"]
    assert words(fh.Axes((0, 0.7), (0, 3000), height=0.3))[:4] == ["0", "0.1", "0.2", "0.3"]
    row = ink(still(fh.Axes((-2, 2), (-2, 2), step=1, stroke_width=10), (500, 500), fh.Camera((0, 0), 5)))[247]
    assert np.flatnonzero(row > 0.5)[:4].tolist() == [48, 49, 50, 51]
    with pytest.raises(fh.FiddleheadError, match="lower number to a higher"):
        fh.Axes(x=(1, 1))
    with pytest.raises(fh.FiddleheadError, match="ticks"):
        fh.Axes(step=1e-9)


@pytest.mark.parametrize(
    ("x", "step", "labels"),
    [
        ((0, 1), 1 / 3, "0 1/3 2/3 1"),
        ((0, math.tau), math.pi / 2, "0 π/2 π 3π/2 2π"),
        ((0, 5), math.sqrt(2), "0 1.41 2.83 4.24"),
        ((0, 0.9), 0.1 * 3, "0 0.3 0.6 0.9"),
        ((0, 1e-3), 1e-3 / 3, "0 0.000333 0.000667 0.001"),
        ((0, 5e14), 2.5e14, "0 2.5×10¹⁴ 5×10¹⁴"),
        ((0, 2e-20), 1e-20, "0 1×10⁻²⁰ 2×10⁻²⁰"),
        ((0, 3), 0.01, "0 0.5 1 1.5 2 2.5 3"),
        ((0.74364388703, 0.74364388705), 1e-11, "0.74364388703 0.74364388704 0.74364388705"),
    ],
)
def test_labels_say_what_the_step_means(x, step, labels):
    assert words(fh.Axes(x, (1, 2), step=(step, 5), width=4, height=4)) == labels.split()


@pytest.mark.parametrize(
    "axes",
    [
        fh.Axes((-0.743644, -0.743643), (0.131825, 0.131826), imaginary=True),
        fh.Axes((-5, 5), (-5, 5), step=0.1),
        fh.Axes((-1e9, 1e9), (-1e9, 1e9)),
        fh.Axes((-13, 13), (-1, 1), step=(math.pi / 12, 1 / 7), height=9),
    ],
    ids=range(4),
)
def test_labels_stand_apart_and_within_the_bounds(axes):
    across, up = ([axes._label_box(n, tick) for tick in axes._clear_ticks(n) if tick.label] for n in (0, 1))
    assert min(len(across), len(up)) >= 2 and len(words(axes)) == len(across + up)
    assert not any(overlap(*pair) for pair in itertools.combinations(across + up, 2))
    assert axes.bounds().x0 <= across[0].x0 and across[-1].x1 <= axes.bounds().x1


def label_sizes(monkeypatch, axes, camera=None, **properties):
    """In pixels to the em, at 720 lines."""
    sizes = []
    monkeypatch.setattr(fh.Canvas, "text", lambda canvas, *_, size, **__: sizes.append(size / canvas.pixel_size))
    still(axes, (1280, 720), camera, **properties)
    return sizes


@pytest.mark.parametrize(
    ("axes", "camera", "scale"),
    [
        (fh.Axes((-1, 1), (-10, 10)), None, 1),
        (fh.Axes((-10, 10), (-1, 1)), None, 1),
        (fh.Axes(), fh.Camera((0, 0), 8), 1),
        (fh.Axes(), fh.Camera((0, 0), 8), 0.5),
    ],
    ids=range(4),
)
def test_labels_are_legible_by_default(monkeypatch, axes, camera, scale):
    sizes = label_sizes(monkeypatch, axes, camera, scale=scale)
    assert len(sizes) >= 4 and min(sizes) >= 17


def test_labels_keep_a_given_size_and_vanish_with_their_axes(monkeypatch):
    camera = fh.Camera((0, 0), 8)
    assert np.allclose(label_sizes(monkeypatch, fh.Axes(size=0.1), camera), 9)
    assert max(label_sizes(monkeypatch, fh.Axes(), camera, scale=0.01)) < 1


def test_labels_outside_the_axes_grow_only_a_little_past_the_bounds(monkeypatch):
    axes, camera = fh.Axes((0, 5), (0, 3)), fh.Camera((0, 0), 12)
    bottom = extent(still(axes, (1920, 1080), camera))[3] * 1080
    assert bottom <= 540 - 90 * axes.bounds().y0 + 16
    assert min(label_sizes(monkeypatch, axes, camera)) >= 15


def test_a_short_axis_has_labels():
    assert words(fh.Axes((-10, 10), (-1, 1))) == ["−10", "−5", "5", "10", "−1", "1"]


@pytest.mark.parametrize(
    ("counter", "text"),
    [
        (fh.Counter(1e25), "1×10²⁵"),
        (fh.Counter(-3e-25, 1), "−3.0×10⁻²⁵"),
        (fh.Counter(9.996e30, 2, separator="."), "1,00×10³¹"),
        (fh.Counter(1234.5, 1, separator="."), "1.234,5"),
        (fh.Counter(1234567.5, 1, separator=" "), "1 234 567.5"),
        (fh.Counter(math.sin(math.pi), 2), "0.00"),
        (fh.Counter(1e18), "1,000,000,000,000,000,000"),
        (fh.Counter(1500, 1, notation="scientific"), "1.5×10³"),
        (fh.Counter(3e-25, 1, notation="fixed"), "0.0"),
    ],
)
def test_a_counter_writes_any_number(counter, text):
    assert counter.text == text


def test_a_counters_exponent_holds_still():
    assert fh.Counter(1e21).bounds() == fh.Counter(8e88).bounds()


@pytest.mark.parametrize(
    "make",
    [
        fh.Text,
        fh.Math,
        lambda text: fh.Counter(prefix=text),
        lambda text: fh.Counter(suffix=text),
        lambda text: fh.Counter(separator=text),
        lambda text: fh.Axes(labels=("x", text)),
    ],
)
def test_a_million_characters_are_refused(make):
    with pytest.raises(fh.FiddleheadError, match="limit on characters"):
        make("x" * 1_000_000)


@pytest.mark.filterwarnings("ignore::fiddlehead.FiddleheadWarning")
def test_fontconfig_is_asked_once_for_many_characters(monkeypatch):
    calls, run = [], subprocess.run
    monkeypatch.setattr(
        fonts.subprocess, "run", lambda *given, **options: calls.append(given) or run(*given, **options)
    )
    assert fh.Text("".join(map(chr, range(0x5000, 0x5040)))).bounds().width > 0 and len(calls) <= 1


def test_an_arrow_ends_in_its_point():
    frame = ink(still(fh.Arrow((-4, 0), (4, 0), stroke_width=20), (200, 200), fh.Camera((0, 0), 10)))
    widths = frame.sum(0)
    assert (
        np.flatnonzero(widths > 0.05)[[0, -1]].tolist() == [20, 179] and 160 < widths.argmax() < 175 and widths[179] < 1
    )


@pytest.mark.parametrize("generator", [fh.Math(r"\sum_{k=0}^n \frac{\sqrt{x}}{k!}"), fh.Axes(), fh.Arrow()], ids=repr)
def test_they_draw_themselves_in_place(generator):
    camera = fh.Camera(generator.bounds().center, 1.5 * max(generator.bounds().width, generator.bounds().height))
    frames = [still(generator.grown(part), (200, 200), camera) for part in (0, 0.3, 0.6, 0.9999, 1)]
    amounts = [ink(frame).sum() for frame in frames]
    assert amounts[0] == 0 and amounts[:4] == sorted(set(amounts[:4])) and difference(frames[3], frames[4]) < 0.02


def test_a_formula_keeps_its_holes_and_colours_and_is_vectors():
    frame = still(fh.Math(r"\color{red}{0}"), (100, 100))
    assert not frame[50, 50].any() and (frame[ink(frame) == 1] == (255, 0, 0, 255)).all()
    assert fh.Math("$x$").bounds() == fh.Math("x").bounds()
    scene = stage()
    scene.add(fh.Math(r"\boxed{\begin{pmatrix} a & b \\ c & d \end{pmatrix}}"))
    assert "<image" not in scene.save("a.svg").read_text() and ink(scene.frame(0)).mean() < 0.05


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\foo x", r"\\foo is unknown"),
        ("x^", "nothing after"),
        ("{x", "never closed"),
        (r"\frac{1}", "lacks"),
        ("\frac{1}{2}", "raw string"),
        ("\theta", "raw string"),
        (r"\left( x", "right"),
        ("{" * 900 + "}" * 900, "does not parse"),
    ],
    ids=range(8),
)
def test_a_formula_that_does_not_parse_names_the_cause(text, cause):
    with pytest.raises(fh.FiddleheadError, match=cause):
        fh.Math(text)


def test_a_counter_holds_still():
    frames = [
        still(fh.Counter(value, 1, digits=4, prefix="n = ", suffix=" m"), (400, 100), pin="center", scale=6)
        for value in (1.0, 77.0, 8888.0)
    ]
    moving = np.flatnonzero(np.ptp(frames, axis=0).any((0, 2)))  # only the digits before the point
    prefix, tail = (fh.Text(text).bounds().width * 30 for text in ("n = ", ".0 m"))
    half = fh.Counter(8888, 1, prefix="n = ", suffix=" m").bounds().width * 15
    assert 200 - half + prefix - 1 <= moving.min() and moving.max() <= 200 + half - tail + 1
    assert fh.Counter(-0.01, 1).text == "0.0" and fh.Counter(-1e6).text == "−1,000,000"


@pytest.mark.parametrize(
    ("side", "center"), [("above", (1, 4)), ("below", (1, 0)), ("left", (-2, 2)), ("right", (4, 2))]
)
def test_next_to_goes_by_what_is_seen(side, center):
    scene = stage()
    box = scene.add(fh.Rect(2, 4), (1, 2), rotation=90)
    group = scene.add(fh.Group(), (5, 5), rotation=180, scale=2)
    dot = scene.add(fh.Circle(0.25), parent=group).next_to(box, side, gap=0.5)
    assert dot.to_world((0, 0)) == pytest.approx(center)


def test_next_to_leaves_the_past_and_works_on_the_screen():
    scene = stage()
    title = scene.add(fh.Rect(4, 2), pin="top")
    line = scene.add(fh.Rect(4, 2, "red"), pin="center")
    scene.wait(1)
    line.next_to(title, "below", gap=0)
    assert scene.frame(0.5)[50, 50, 0] == 255 and extent(scene.frame(1)) == pytest.approx((0.4, 0.04, 0.6, 0.24))
    with pytest.raises(fh.FiddleheadError, match="pinned"):
        scene.add(fh.Circle()).next_to(title)


def test_rows_and_grids():
    scene = stage()
    nodes = [scene.add(fh.Rect(*sides)) for sides in [(2, 1), (4, 1), (1, 3)]]
    scene.arrange(nodes, gap=1)
    assert [node.get("position") for node in nodes] == [(-3.5, 0), (0.5, 0), (4, 0)]
    scene.arrange(*nodes, columns=2, gap=1, center=(10, 0))
    assert [node.get("position") for node in nodes] == [(7.5, 2), (11.5, 2), (7.5, -1)]


def test_a_label_and_the_camera_follow_a_node():
    scene = stage()
    arm = scene.add(fh.Group())
    dot = scene.add(fh.Circle(0.5), (3, 0), parent=arm, opacity=0)
    scene.add(fh.Rect(2, 1)).follow(dot, "above", gap=0)
    scene.camera.follow(dot)
    scene.play(arm.to(rotation=180), scene.camera.to(height=5))
    assert centroid(scene.frame(0)) == pytest.approx((50, 40)) and centroid(scene.frame(1)) == pytest.approx((50, 30))
    assert tuple(map(float, scene.camera.at(0.5).center)) == pytest.approx((0, 3))


def test_following_for_a_while_glides_in_and_lets_go():
    scene = fh.Scene((100, 100))
    dot, label = scene.add(fh.Circle(), (4, 0)), scene.add(fh.Text("a"))
    scene.wait(1)
    label.follow(dot, "center", duration=2)
    scene.play(dot.to(position=(4, 4)), duration=2)
    scene.play(label.to(position=(0, 0)), dot.to(position=(9, 9)))
    assert [label.get("position", time) for time in (0.5, 1, 2, 3, 4)] == [(0, 0), (0, 0), (4, 2), (4, 4), (0, 0)]
    assert scene.frame(2).any()
    with pytest.raises(fh.FiddleheadError, match="its own result"):
        label.follow(dot)
        dot.follow(label)
        scene.frame(4)


def test_a_sign_sits_close_to_its_number_and_words_are_left_alone():
    def width(text):
        return fh.Math(text).bounds().width

    at_the_start = width("-1") - width("1")
    assert max(width("x = -1") - width("x = 1"), width("(-1)") - width("(1)")) <= at_the_start
    assert width(r"\text{a, -b}") == pytest.approx(width(r"\text{a- ,b}"), abs=0.02)
