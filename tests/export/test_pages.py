"""SVG and PDF pages against the pixels of the same scene."""

import io
import shutil
import subprocess

import cairo
import numpy as np
import pytest
from playwright.sync_api import sync_playwright

import fiddlehead as fh
from fiddlehead.render.vector import draw_page
from fiddlehead.scene.scene import film_of
from pictures import picture, stage

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
PENTAGRAM = 4 * np.exp(2j * np.pi * np.arange(5) * 2 / 5)


@pytest.fixture(scope="module")
def browser():
    if BROWSER is None:
        pytest.skip("no Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER).new_page()


def through_cairo(scene, request):
    """As a plugin's vector exporter would draw it."""
    surface = cairo.ImageSurface(cairo.FORMAT_ARGB32, *scene.size)
    draw_page(film_of(scene).shot(0), cairo.Context(surface))
    surface.write_to_png("page.png")
    return picture("page.png")


def through_svg(scene, request):
    tab, (width, height) = request.getfixturevalue("browser"), scene.size
    tab.set_viewport_size({"width": width, "height": height})
    tab.goto(scene.save("page.svg").absolute().as_uri())
    return picture(io.BytesIO(tab.screenshot(omit_background=True)))


def through_pdf(scene, request):
    if not shutil.which("pdftocairo"):
        pytest.skip("no pdftocairo on the PATH")
    subprocess.run(["pdftocairo", "-png", "-transp", "-singlefile", "-r", "72", scene.save("page.pdf")], check=True)
    return picture("page.png")


@pytest.fixture(params=[through_cairo, through_svg, through_pdf])
def page_of(request):
    return lambda scene: request.param(scene, request)


def assert_alike(page, frame):
    """Alike within a few levels, in colour and in alpha, but for the smoothing of edges."""
    premultiplied = [np.dstack([each[..., :3] * (each[..., 3:] / 255), each[..., 3]]) for each in (page, frame)]
    errors = np.abs(premultiplied[0] - premultiplied[1]).max(2)
    patches = np.lib.stride_tricks.sliding_window_view(errors, (3, 3))
    assert patches.min((2, 3)).max() <= 4 and errors.mean() < 2.5


def drawn(marks, **options):
    class Marks(fh.Generator):
        def bounds(self):
            return fh.Box(-5, -5, 5, 5)

        def draw(self, canvas):
            marks(canvas)

    scene = stage((200, 200), **options)
    scene.add(Marks())
    return scene


def star_then_path(canvas):
    canvas.polygons([PENTAGRAM / 2 - 2.5], "gold")
    canvas.path(PENTAGRAM / 2 + 2.5, fill="red")


@pytest.mark.parametrize(
    "marks",
    [
        star_then_path,
        lambda canvas: canvas.polygons([PENTAGRAM * 2], "gold", stroke="red", stroke_width=12),
        lambda canvas: canvas.polygons([[*PENTAGRAM, np.nan]], "gold"),
    ],
)
def test_a_shape_that_crosses_itself_is_filled_as_in_pixels(page_of, marks):
    scene = drawn(marks, background="black")
    assert scene.frame(0)[100, 50 if marks is star_then_path else 100, 0] == 0
    assert_alike(page_of(scene), scene.frame(0))
