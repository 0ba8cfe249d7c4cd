import base64
import io
import re
from pathlib import Path

import numpy as np
import pypdfium2
import pytest
from PIL import Image

import fiddlehead as fh
from librsvg import GRAY, alike, drawn, matches, reference, svg
from pictures import extent, ink, stage, still

STOPS = '<stop stop-color="red"/><stop offset="60%" stop-color="gold"/><stop offset="1" stop-color="blue"/>'
SQUARE = '<rect x="10" y="10" width="80" height="80" {}/>'.format
ZIGZAG = '<path d="M10 80 30 20 50 70 90 30" fill="none" stroke="navy" stroke-width="8" {}/>'.format
FEATURES = {
    "shapes": '<rect x="5" y="5" width="40" height="30" rx="25" ry="8"/><circle cx="70" cy="20" r="15" fill="red"/>'
    '<ellipse cx="25" cy="70" rx="20" ry="10" fill="#0f08"/>'
    '<polygon points="50,50 90,50 70,90" fill="hsl(200,90%,40%)"/>'
    '<polyline points="5 95 30 85 45 95" fill="none" stroke="blue"/><line x2="100" y2="50" stroke="rgb(300,50,0)"/>',
    "paths": '<path d="M10 50a20 30 30 1140 0q20-40 30 0t10 30c-20 20-30 0-40 0s-20 20-30 0zm20-10h15v20h-15z" '
    'fill-rule="evenodd" fill="teal"/>',
    "transforms": '<g transform="translate(50,10) rotate(30 5 5)"><rect width="30" height="20" stroke="red" '
    'stroke-width="4" transform="skewX(20) matrix(1 .2 0 2 0 0)scale(.9)"/></g>',
    "units": '<rect x="10%" y="5%" width="2em" height="1.5em" font-size="20px"/>'
    '<circle cx="70%" cy="70%" r="20%" stroke="red" stroke-width="5%"/>',
    "viewports": '<svg x="10" y="10" width="80" height="30" viewBox="0 0 10 10" preserveAspectRatio="xMinYMax slice">'
    '<circle cx="5" cy="5" r="50%"/></svg><symbol id="s" viewBox="0 0 4 2"><rect width="9" height="2"/></symbol>'
    '<use xlink:href="#s" x="20" y="50" width="40" height="40" fill="red"/>',
    "switch": '<switch><rect width="50" height="50" systemLanguage="xx"/><circle r="60"/>' + SQUARE("") + "</switch>",
    "cascade": "<style>rect{fill:red} g>.a{fill:blue} #b{stroke:lime!important} [r]{fill:currentColor}</style>"
    '<g color="gold" stroke-width="6"><rect class="z a" id="b" x="5" y="5" width="40" height="40" fill="pink" '
    'style="stroke:red"/><rect x="55" width="40" height="40" style="fill:teal"/><circle cx="50" cy="75" r="20"/></g>',
    "hiding": '<g display="none"><circle r="90" display="inline"/></g><g visibility="hidden"><circle r="80"/>'
    '<circle r="40" fill="red" visibility="visible"/></g>',
    "dashes": ZIGZAG('stroke-dasharray="15 12 3" stroke-dashoffset="4" stroke-linecap="round"'),
    "joins": ZIGZAG('stroke-miterlimit="2.5" stroke-linecap="square"'),
    "paint order": SQUARE('fill="gold" stroke="blue" stroke-width="14" paint-order="stroke"'),
    "opacity": '<g opacity=".5"><circle cx="40" cy="40" r="30"/><circle cx="60" cy="60" r="30" fill="red"/></g>'
    '<circle cx="80" cy="20" r="12" stroke="white" stroke-width="9" opacity=".6" fill-opacity=".5"/>',
    "linear": f'<linearGradient id="a" spreadMethod="reflect">{STOPS}</linearGradient><linearGradient id="b" x2=".4" '
    'xlink:href="#a" gradientTransform="rotate(30)"/>' + SQUARE('fill="url(#b)"'),
    "radial": '<radialGradient id="a" gradientUnits="userSpaceOnUse" r="45" fx="30" fy="40%">'
    f"{STOPS}</radialGradient>" + SQUARE('fill="none" stroke="url(#a)" stroke-width="50"'),
    "clips": '<clipPath id="a" clipPathUnits="objectBoundingBox"><circle cx=".3" cy=".3" r=".3"/>'
    '<path d="M1 1H0L1 0z"/></clipPath><clipPath id="b"><rect width="100" height="70"/></clipPath>'
    f"""<g clip-path="url(#b)">{SQUARE('clip-path="url(#a)"')}</g>""",
    "mask with a hole": '<mask id="a"><circle cx="50" cy="50" r="45" fill="#fc8"/><circle cx="40" cy="40" r="15"/>'
    "</mask>" + SQUARE('mask="url(#a)" fill="blue"'),
    "fading mask": f'<linearGradient id="g">{STOPS}</linearGradient><mask id="a" x=".2" width=".7">'
    '<circle cx="50" cy="50" r="45" fill="url(#g)"/></mask>' + SQUARE('mask="url(#a)" fill="blue"'),
    "pattern": '<pattern id="a" width="20" height="10" patternUnits="userSpaceOnUse"><rect width="10" height="5"/>'
    "</pattern>" + SQUARE('fill="url(#a)"'),
    "markers": '<marker id="a" viewBox="0 0 10 10" refX="2" refY="5" markerWidth="2" markerHeight="2" orient="auto">'
    '<path d="M0 0 10 5 0 10z" fill="red"/></marker>' + ZIGZAG('style="marker:url(#a)"'),
}
LOGO = svg(
    f'<linearGradient id="a">{STOPS}</linearGradient><clipPath id="b"><circle cx="50" cy="50" r="45"/></clipPath>'
    + SQUARE('fill="url(#a)" clip-path="url(#b)"')
    + '<g opacity=".8"><path d="M20 70Q50 0 80 70" fill="none" stroke="white" stroke-width="6"/></g>'
    + '<text x="30" y="85" font-family="Inter" fill="teal">Fern</text>'
)


@pytest.mark.parametrize("name", FEATURES)
def test_it_looks_as_in_librsvg(name):
    Path("one.svg").write_bytes(svg(FEATURES[name], 'viewBox="0 0 100 100" width="200" height="200"'))
    assert (drawn(fh.load("one.svg")) != GRAY).any() and matches("one.svg")


@pytest.mark.parametrize(
    ("attributes", "width"),
    [
        ('viewBox="5,5,30,10" width="9" height="9"', 12),
        ('viewBox="5,5,30,10" width="9" height="9" preserveAspectRatio="none"', 4),
        ('width="2in" height="96"', 8),
        ('width="100%"', 2),
    ],
)
def test_its_bounds_are_its_view_box_or_else_its_size_or_else_its_shapes(attributes, width):
    shape = fh.SVG(svg('<rect x="7" y="7" width="1" height="2"/>', attributes), height=4)
    assert shape.bounds() == pytest.approx((-width / 2, -2, width / 2, 2))


def test_y_points_down_in_the_file_and_what_is_outside_the_view_box_is_cut():
    (scene := stage()).add(fh.SVG(svg('<rect x="-99" y="-99" width="124" height="149"/>'), height=8))
    assert extent(scene.frame(0)) == pytest.approx([0.1, 0.1, 0.3, 0.5])


def test_an_edge_stays_in_place_in_a_deep_zoom():
    shape = fh.SVG(svg('<circle cx="50" cy="50" r="25"/>'), height=4)
    assert ink(still(shape, (40, 40), fh.Camera((1, 0), 1e-9))).mean(0) == pytest.approx([1] * 20 + [0] * 20, abs=0.02)


def test_path_length_scales_the_dashes():
    line = '<path d="M0 50H100" pathLength="4" stroke-dasharray="1 3" stroke="red" stroke-width="10"/>'
    assert (drawn(fh.SVG(svg(line)))[50, :, 0] == 255).nonzero()[0].tolist() == list(range(25))


@pytest.mark.parametrize("inch", ["1in", "25.4mm", "2.54cm", "72pt", "6pc", "96px"])
def test_an_inch_has_96_pixels(inch):
    assert (drawn(fh.SVG(svg(f'<rect width="{inch}" height="1"/>')))[..., 0] == 0).sum() == 96


def test_a_gradient_that_is_squeezed_flat_is_its_last_colour():
    gradient = f'<radialGradient id="a" gradientTransform="scale(1e-30 1)">{STOPS}</radialGradient>'
    assert drawn(fh.SVG(svg(gradient + SQUARE('fill="url(#a)"'))))[50, 50].tolist() == [0, 0, 255]


@pytest.mark.parametrize("side", [1e-6, 1e9])
def test_a_gradient_is_the_same_in_units_of_any_size(side):
    body = f'<linearGradient id="a" gradientUnits="userSpaceOnUse">{STOPS}</linearGradient>'
    body += '<rect width="100%" height="100%" fill="url(#a)"/>'
    assert np.abs(drawn(fh.SVG(svg(body, f'viewBox="0 0 {side} {side}"'))) - drawn(fh.SVG(svg(body)))).max() <= 1


def test_rem_is_the_roots_font_size():
    shape = fh.SVG(svg('<rect width="2rem" height="1em" font-size="50"/>', 'viewBox="0 0 100 100" font-size="10"'))
    assert (drawn(shape)[..., 0] == 0).sum() == 20 * 50


def test_a_gradient_takes_no_coordinates_from_one_of_the_other_kind():
    gradients = f'<radialGradient id="a" y2="1">{STOPS}</radialGradient><linearGradient id="b" href="#a"/>'
    frame = drawn(fh.SVG(svg(gradients + SQUARE('fill="url(#b)"'))))
    assert (frame[15] == frame[85]).all() and frame[50, 10, 0] == 255 and frame[50, 89, 2] > 240


def test_a_picture_fills_a_shape_as_figma_writes_it():
    Image.fromarray(np.array([[(255, 0, 0), (0, 0, 255)]], np.uint8)).save(png := io.BytesIO(), "png")
    body = (
        '<circle cx="50" cy="50" r="40" fill="url(#p)"/><defs><pattern id="p" width="1" height="1" '
        'patternContentUnits="objectBoundingBox"><use xlink:href="#i" transform="scale(.5 1)"/></pattern>'
        '<image id="i" width="2" height="1" '
        f'xlink:href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/></defs>'
    )
    frame = drawn(fh.SVG(svg(body)))
    assert frame[[50, 50, 12], [20, 80, 12]].tolist() == [[255, 0, 0], [0, 0, 255], [GRAY] * 3]


def written(body, attributes=""):
    text = f'<text x="50" y="50" font-size="20" font-family="Inter" {attributes}>{body}</text>'
    return still(fh.SVG(svg(text)), (200, 200), fh.Camera((0, 0), 1))


def test_text_stands_on_its_baseline_and_is_anchored():
    start, middle, end = (extent(written("HH", f'text-anchor="{each}"')) for each in ("start", "middle", "end"))
    assert start[3] == 0.5 and start[1] == pytest.approx(0.5 - 0.2 * 0.727, abs=0.006)  # Inter's capitals
    assert [start[0], (middle[0] + middle[2]) / 2, end[2]] == pytest.approx([0.515, 0.5, 0.485], abs=0.006)


def test_spans_have_their_own_place_colour_and_weight():
    frame = written('H<tspan x="10" dy="30" fill="red" font-weight="bold">H</tspan>')
    upper, lower = frame[:110], frame[110:]
    assert ink(lower).sum() > 1.3 * ink(upper).sum() and lower[..., 0].max() == 255 and not upper[..., 0].any()
    assert extent(frame)[[0, 3]] == pytest.approx([0.11, 0.8], abs=0.006)


def test_spaces_collapse_unless_they_are_preserved():
    assert (written("\n  a \n b ") == written("a b")).all()
    assert extent(written("a   b", 'xml:space="preserve"'))[2] > extent(written("a b"))[2] + 0.08


def test_fill_recolours_fills_and_strokes_and_keeps_their_opacity():
    body = SQUARE('fill-opacity=".5" stroke="blue" stroke-width="10"')
    frame = drawn(fh.SVG(svg(body), fill="lime"), background="black")
    assert frame[50, [7, 50]].tolist() == [[0, 255, 0], [0, 128, 0]]
    frame = drawn(fh.SVG(svg(SQUARE('transform="rotate(90 50 50)"')), fill=fh.Gradient(["white", "black"])))
    assert frame[15, 50, 0] > 200 and frame[85, 50, 0] < 50


def test_current_color_is_white():
    assert drawn(fh.SVG(svg(SQUARE('fill="currentColor"'))))[50, 50].tolist() == [255, 255, 255]


def logo_scene():
    scene = fh.Scene((200, 200), camera=fh.Camera((0, 0), 1), background=(GRAY, GRAY, GRAY))
    scene.add(fh.SVG(LOGO))
    return scene


def test_it_stays_vectors_in_an_svg():
    scene = logo_scene()
    assert "<image" not in scene.save("page.svg").read_text()
    assert alike(reference("page.svg", (200, 200)), scene.frame(0)[..., :3])


def test_it_stays_vectors_in_a_pdf():
    scene = logo_scene()
    page = pypdfium2.PdfDocument(scene.save("page.pdf"))[0]
    assert not any(isinstance(each, pypdfium2.PdfImage) for each in page.get_objects())
    shown = np.array(page.render(800 / page.get_width()).to_pil().convert("RGB").resize((200, 200), Image.BOX), int)
    assert np.abs(shown - scene.frame(0)[..., :3]).mean() < 2


def test_a_plotter_gets_its_strokes_as_single_lines():
    (scene := stage(height=1)).add(fh.SVG(svg(ZIGZAG(""))))
    [line] = re.findall(r'<polyline[^>]* points="([^"]*)"', scene.save("plot.svg", pens=1).read_text())
    corners = sorted([float(each) / 25.4 * 96 for each in pair.split(",")] for pair in line.split())
    assert np.array(corners) == pytest.approx(np.array([(10, 80), (30, 20), (50, 70), (90, 30)]), abs=0.05)


def test_it_masks_another_node():
    (scene := stage(height=1)).add(fh.Rect(2, 2, "red"), mask=fh.SVG(svg(SQUARE(""))))
    assert ink(scene.frame(0)).sum() == 80 * 80 and scene.frame(0)[50, 50].tolist() == [255, 0, 0, 255]


@pytest.mark.parametrize("name", ["shapes", "clips", "mask with a hole", "pattern", "markers"])
def test_it_traces_itself(name):
    scene = stage(height=1)
    scene.play(scene.add(shape := fh.SVG(svg(FEATURES[name]))).trace(), duration=1)
    start, middle, end = (scene.frame(time) for time in (0, 0.5, 1))
    assert not start.any() and 0 < ink(middle).sum() != ink(end).sum()
    assert (end == still(shape, (100, 100), fh.Camera((0, 0), 1))).all()
