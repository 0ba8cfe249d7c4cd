"""`trace`, and morphs by outline and by points."""

import math

import cairo
import numpy as np
import pytest
import shapely

import fiddlehead as fh
from fiddlehead.canvas.outline.contour import Contour
from fiddlehead.shapes.outlines import matching
from fiddlehead.shapes.outlines.correspondence import paired
from fiddlehead.shapes.outlines.outline import outline_of
from fiddlehead_ifs import IFS, CopyMachine
from fiddlehead_julia import Julia
from pictures import picture

RING = fh.Path("M-3 -3 H3 V3 H-3 Z M-1 -1 H1 V1 H-1 Z", "red", fill_rule="evenodd")


class Direct(fh.Generator):
    """As a plugin that calls cairo itself."""

    def bounds(self):
        return fh.Box(-2, -2, 2, 2)

    def draw(self, canvas):
        context, ramp = canvas.context, cairo.LinearGradient(-2, 0, 2, 0)
        ramp.add_color_stop_rgb(0, 1, 0, 0)
        ramp.add_color_stop_rgb(1, 0, 0, 1)
        context.set_source(ramp)
        context.arc(0, 0, 2, 0, math.tau)
        context.fill()


class Field(fh.Generator):
    """Pixels, with an outline on offer."""

    def bounds(self):
        return fh.Box(-2, -2, 2, 2)

    def draw(self, canvas):
        canvas.outline(fh.Rect(4, 4, "gold"))
        canvas.image(np.eye(4))


SHAPES = [
    fh.Circle(2, "#ff000080", "white", 30),
    fh.Rect(5, 2, fh.Gradient(["gold", "#0000ff80"], 30)),
    fh.Polygon([2 * np.exp(0.8j * np.pi * n) for n in range(5)], "teal", "white", 20),
    fh.Line([(-3, 0), (0, 2), (3, -1)], "gold", 40),
    fh.Arrow((-2, -2), (3, 1), stroke_width=30),
    fh.Axes(stroke_width=15),
    fh.Text("Bé8", 3, bold=True),
    fh.Math(r"\frac{a}{b} + \boxed{c}", 2),
    fh.Counter(1234, size=2),
    RING,
    fh.Path("M-3 0 C-1 4 1 -4 3 0", stroke="lime", stroke_width=40, dashes=(80, 60), cap="butt"),
    CopyMachine(depth=2),
    Direct(),
    Field(),
]


def playing(generator, tween, size=(120, 120), **properties):
    scene = fh.Scene(size, background=None, camera=fh.Camera((0, 0), 10))
    scene.play(tween(scene.add(generator, **properties)), ease="linear")
    return scene


def seen(scene, time):
    """Premultiplied, from 0 to 1."""
    frame = scene.frame(time) / 255
    return np.dstack([frame[..., :3] * frame[..., 3:], frame[..., 3]])


def area(scene, time):
    return seen(scene, time)[..., 3].sum() * (10 / scene.size[1]) ** 2


def jump(scene, start, end):
    """In the worst block of 4 × 4 pixels."""
    return np.abs((seen(scene, start) - seen(scene, end)).reshape(30, 4, 30, 4, 4).mean((1, 3))).max()


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.name)
def test_a_trace_goes_from_nothing_to_the_very_picture(shape):
    scene = playing(shape, fh.Node.trace, scale=(1, 1.3))
    assert area(scene, 0) == 0 < area(scene, 0.3) < area(scene, 0.6)
    assert jump(scene, 0.9999, 1) < 0.03


def test_the_outline_comes_at_an_even_pace_and_then_the_fill():
    line = playing(fh.Line([(-4, 0), (0, 0), (0, 4)], stroke_width=108), fh.Node.trace)
    assert [area(line, t) for t in (0.25, 0.5)] == pytest.approx([2 + math.pi / 4, 4 + math.pi / 4], rel=0.02)
    ring = playing(RING, fh.Node.trace)
    assert [seen(ring, t)[60, 35, 3] for t in (0.6, 0.825, 1)] == pytest.approx([0, 0.5, 1], abs=0.01)


def test_a_glyph_s_overlapping_strokes_have_one_outline():
    regions = outline_of(fh.Text("HB%", bold=True)).figures
    assert [[len(region.holes) for region in figure] for figure in regions] == [[0], [2], [1, 0, 1]]


def test_a_group_s_members_are_traced_in_turn_and_pixels_fade_in():
    scene = fh.Scene((120, 120), background=None, camera=fh.Camera((0, 0), 10))
    group = scene.add(fh.Group())
    for x, generator in [(-3, fh.Circle()), (0, fh.Image(np.ones((1, 1, 3)), 1)), (3, fh.Circle())]:
        scene.add(generator, (x, 0), parent=group)
    scene.play(group.trace(), duration=1.6)
    assert seen(scene, 0.8)[60, [24, 60, 96], 3] == pytest.approx([0.39, 0.5, 0], abs=0.02)
    assert seen(scene, 0.25)[:, 40:].max() == 0


@pytest.mark.parametrize("number", range(len(SHAPES)), ids=lambda number: SHAPES[number].name)
def test_a_morph_by_outline_leaves_one_picture_and_arrives_at_the_other(number):
    target = SHAPES[(number + 5) % len(SHAPES)]
    scene = playing(SHAPES[number], lambda node: node.morph(target, by="outline", fit=number % 2), scale=(1.2, 0.9))
    assert max(jump(scene, 0, 1e-4), jump(scene, 0.9999, 1)) < 0.04


def test_an_image_has_no_outline_to_morph_to():
    with pytest.raises(fh.FiddleheadError, match="drawn in pixels"):
        playing(fh.Circle(), lambda node: node.morph(fh.Image(np.ones((4, 6, 3))), by="outline"))


def test_a_page_holds_a_morph_by_points_as_an_image():
    scene = playing(fh.Rect(2, 6), lambda node: node.morph(fh.Circle(3), by="points"))
    page = scene.save("swarm.svg", at=0.5).read_text()
    assert "<image" in page and page.count("<path") < 10


def test_a_morph_by_points_fades_under_a_trace():
    def morph(node):
        return node.morph(fh.Circle(3), by="points")

    whole, traced = (playing(fh.Rect(2, 6), each) for each in (morph, lambda node: [node.trace(), morph(node)]))
    assert seen(traced, 0.5)[..., 3] == pytest.approx(seen(whole, 0.5)[..., 3] / 2, abs=0.02)


def test_the_shape_between_is_solid_where_a_cross_fade_would_be_a_smear():
    scene = playing(fh.Rect(2, 6), lambda node: node.morph(fh.Circle(3), by="outline"))
    alpha = seen(scene, 0.5)[..., 3]
    assert 12 < area(scene, 0.5) < 9 * math.pi
    assert (alpha == 1).sum() > 0.9 * (alpha > 0).sum()


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("start", [0, 3, 7])
def test_contours_do_not_twist_wherever_they_start_and_whichever_way_they_run(way, start):
    star = np.exp(0.2j * np.pi * np.arange(10)) * np.tile([2, 1], 5)
    halfway = paired(Contour(star, True), Contour(np.roll(star[::way], start) * 2 + 5, True)).at(0.5).points
    polygon = shapely.Polygon(np.column_stack([halfway.real, halfway.imag]))
    assert polygon.is_valid
    assert polygon.area == pytest.approx(1.5**2 * 10 * math.sin(0.2 * math.pi))


def test_a_hole_closes_and_opens():
    closing = playing(RING, lambda node: node.morph(fh.Rect(6, 6, "red"), by="outline"))
    opening = playing(fh.Rect(6, 6, "red"), lambda node: node.morph(RING, by="outline"))
    assert [area(closing, t) for t in (0, 0.3, 0.6)] == pytest.approx([32, 35, 36], abs=0.05)
    assert [area(opening, t) for t in (1, 0.7, 0.4)] == pytest.approx([32, 35, 36], abs=0.05)


@pytest.mark.parametrize("kind", [fh.Text, fh.Math])
def test_like_glyphs_slide_unchanged(kind):
    old, new = kind("ab", 3), kind("abxy", 3)
    scene = playing(old, lambda node: node.morph(new, by="outline"), (240, 240))
    columns = [np.arange(240) @ (ink := seen(scene, t)[..., 3].sum(0)) / ink.sum() for t in (0, 0.2, 0.4)]
    assert area(scene, 0.4) == pytest.approx(area(scene, 0), rel=0.01)
    assert columns[0] - columns[1] == pytest.approx(columns[1] - columns[2], abs=0.1)
    assert columns[0] - columns[1] > 5


def test_glyphs_find_their_like_across_others_and_the_rest_turn_into_their_neighbours():
    matches = matching.by_likeness("a+b=2", "b+a=3!")
    assert {(each.old, each.new) for each in matches} == {(0, 2), (1, 1), (2, 0), (3, 3), (4, 4), (None, 5)}


@pytest.mark.parametrize(("old", "new"), [(1, 300), (300, 70), (100, 100)])
def test_every_region_has_one_match_that_stands_for_it(old, new):
    random = np.random.default_rng(0)
    boxes = ([fh.Box.around(each) for each in random.random((count, 2, 2))] for count in (old, new))
    matches = matching.by_place(*boxes, share=True)
    assert sorted(each.old for each in matches if not each.copies_old) == list(range(old))
    assert sorted(each.new for each in matches if not each.copies_new) == list(range(new))


@pytest.mark.parametrize("target", [IFS(), Julia(max_iter=40), Field(), fh.Text("")], ids=lambda each: each.name)
def test_any_generator_dissolves_into_points_and_forms_any_other(target):
    scene = playing(RING, lambda node: node.morph(target, by="points", fit=True))
    assert max(jump(scene, 0, 1e-3), jump(scene, 0.999, 1)) < 0.02
    assert min(jump(scene, 0.5, 0), jump(scene, 0.5, 1)) > 0.3


def test_points_fly_through_the_space_between_in_their_own_colours():
    left = fh.Polygon([(-4, -1), (-3, -1), (-3, 1), (-4, 1)], "red")
    right = fh.Polygon([(3, -1), (4, -1), (4, 1), (3, 1)], "blue")
    halfway = seen(playing(left, lambda node: node.morph(right, by="points")), 0.5)
    assert halfway[:, 40:80, 3].sum() > 0.3 * halfway[..., 3].sum()
    assert halfway[:, :50, 2].max() == halfway[:, 70:, 0].max() == halfway[..., 1].max() == 0
    assert halfway[:, :50, 0].max() > 0.3 < halfway[:, 70:, 2].max()


@pytest.mark.filterwarnings("ignore:for the plotter")
@pytest.mark.parametrize("tween", [fh.Node.trace, lambda node: node.morph(fh.Text("A", 5), by="outline")])
def test_they_stay_vectors_and_can_be_plotted_and_be_a_mask(tween):
    scene = playing(RING, tween)
    assert "<image" not in scene.save("page.svg", at=0.5).read_text()
    assert "<polyline" in scene.save("plot.svg", at=0.5, pens=1).read_text()
    masked = playing(fh.Rect(10, 10), lambda node: tween(node.mask), mask=RING)
    assert area(masked, 0.5) == pytest.approx(area(scene, 0.5), rel=0.01)


@pytest.mark.parametrize(
    ("generator", "tween", "message"),
    [
        (IFS(), fh.Node.trace, r"ifs is drawn in pixels, so it has no outline; try grow\(\)"),
        (RING, lambda node: node.morph(Julia(), by="outline"), 'julia .* no outline; morph with by="points"'),
        (RING, lambda node: node.morph(RING, by="outlines"), "did you mean 'outline'"),
        (fh.Group(), fh.Node.trace, "holds nothing that can be traced"),
    ],
)
def test_mistakes_are_named(generator, tween, message):
    with pytest.raises(fh.FiddleheadError, match=message):
        playing(generator, tween)


def test_a_dot_of_no_length_is_not_lost():
    dot = fh.Path("M0 0 Z", stroke="white", stroke_width=200)
    for tween in (fh.Node.trace, lambda node: node.morph(dot, by="outline")):
        assert jump(playing(dot, tween), 0.9999, 1) < 0.03


def test_the_command_line_grows_a_shape_by_tracing_it(cli):
    cli("draw circle --grow --duration 1 --at 0.5 --size 200x200 --background none -o half.png")
    assert picture("half.png")[100, 100, 3] == 0 < picture("half.png")[..., 3].max()


def test_a_plotter_draws_a_gradient_in_its_middle_colour():
    scene = playing(fh.Circle(2, fh.Gradient(["red", "lime", "blue"])), fh.Node.trace)
    with pytest.warns(fh.FiddleheadWarning, match="gradients became their middle colours"):
        assert 'stroke="#00ff00"' in scene.save("plot.svg", pens=1).read_text()
