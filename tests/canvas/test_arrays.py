"""Arrays as pictures, fields with no bounds or with their own colours, parts of paths, and smooth noise."""

import pickle

import numpy as np
import pytest

import fiddlehead as fh
from pictures import extent, stage

GRAYS = fh.Palette(["black", "white"])


def scene_of(draw, size=(80, 80), height=2, **properties):
    members = {"bounds": lambda self: fh.Box(-1, -1, 1, 1), "draw": lambda self, canvas: draw(canvas)}
    scene = stage(size, height)
    scene.add(type("Drawn", (fh.Generator,), members)(), **properties)
    return scene


def drawn(draw, *args, **properties):
    return scene_of(draw, *args, **properties).frame(0).astype(int)


@pytest.mark.parametrize("rotation", [0, 90, 30])
def test_an_enlarged_array_shows_the_function_that_it_samples(rotation):
    def wave(x, y, value, cover):
        value[:] = 0.5 + 0.2 * np.sin(3 * x) + 0.2 * y

    middles = (np.arange(20) + 0.5) / 10 - 1
    cells = 0.5 + 0.2 * np.sin(3 * middles) + 0.2 * middles[::-1, None]
    image = drawn(lambda canvas: canvas.image(cells, palette=GRAYS), height=1.2, rotation=rotation)
    field = drawn(lambda canvas: canvas.field(wave, palette=GRAYS), height=1.2, rotation=rotation)
    assert abs(image - field).max() <= 1


@pytest.mark.parametrize("side", [4, 400])
def test_an_array_fills_its_box_with_smooth_sides_and_its_cover(side):
    cells, cover = np.ones((side, side)), np.tile(np.arange(side) < side / 2, (side, 1))
    frame = drawn(lambda canvas: canvas.image(cells, fh.Box(0, 0, 1, 0.5)), height=4, rotation=20)
    assert frame[..., 3].sum() / 255 == pytest.approx(200, rel=0.01) and len(np.unique(frame[..., 3])) > 10
    frame = drawn(lambda canvas: canvas.image(cells, cover=cover))
    assert frame[:, :8, 3].min() == 255 and frame[:, -8:, 3].max() == 0


def test_crisp_cells_colours_holes_and_a_fine_pattern():
    crisp = drawn(lambda canvas: canvas.image([[1, 0], [np.nan, 0]], palette=GRAYS, smooth=False))
    assert crisp[39, 39].tolist() == [255] * 4 and crisp[39, 40].tolist() == [0, 0, 0, 255] and not crisp[40, 39, 3]
    assert drawn(lambda canvas: canvas.image(np.array([[[255, 0, 9]]], np.uint8)))[5, 5].tolist() == [255, 0, 9, 255]
    fine = drawn(lambda canvas: canvas.image(np.indices((801, 801)).sum(0) % 2 == 0, palette=GRAYS))
    assert abs(fine[2:-2, 2:-2, 0] - 127).max() < 4
    assert "<image" in scene_of(lambda canvas: canvas.image(np.eye(3))).save("image.svg").read_text()
    with pytest.raises(fh.FiddleheadError, match=r"not float64 \(3,\)"):
        drawn(lambda canvas: canvas.image(np.ones(3)))


def test_a_field_with_its_own_colours_and_no_bounds():
    def flag(x, y, color, cover):
        color[:] = np.where((x > y / 3)[:, None], [1, 0, 0], [0, 0.5, 0])
        color[y > 3] = np.nan

    frame = drawn(lambda canvas: canvas.field(flag, palette=None, fill_frame=True), height=8)
    assert frame[79, 79].tolist() == [255, 0, 0, 255] and frame[79, 0].tolist() == [0, 128, 0, 255]
    assert not frame[:9, :, 3].any() and len(np.unique(frame[20:, :, 0])) > 3
    assert extent(drawn(lambda canvas: canvas.field(flag, palette=None), height=8))[2] < 0.7


SQUARE = [(-0.8, -0.8), (0.8, -0.8), (0.8, 0.8), (-0.8, 0.8)]


@pytest.mark.parametrize(
    ("points", "closed", "part", "expected"),
    [
        (SQUARE, False, (1 / 6, 0.5), [(0, -0.8), (0.8, -0.8), (0.8, 0)]),
        (SQUARE, True, (7 / 8, 9 / 8), [(-0.8, 0), (-0.8, -0.8), (0, -0.8)]),
        (SQUARE, False, (-1, 2), SQUARE),
        (SQUARE, False, (0.5, 0.5), np.empty((0, 2))),
        ([*SQUARE[:2], (np.nan, np.nan), *SQUARE[2:]], False, (0.5, 0.75), [(0.8, 0.8), (0, 0.8)]),
    ],
)
def test_part_of_a_path(points, closed, part, expected):
    pen = {"stroke": "white", "stroke_width": 30}
    found = drawn(lambda canvas: canvas.path(points, closed=closed, part=part, **pen))
    assert np.array_equal(found, drawn(lambda canvas: canvas.path(expected, **pen)))


@pytest.mark.parametrize("axes", [1, 2, 3, 4])
def test_noise_is_smooth_bounded_and_loops_along_each_axis(axes):
    points = np.random.default_rng(axes).uniform(-50, 50, (axes, 20_000))
    points[:, :2000] = np.round(points[:, :2000])  # where the cells meet
    periods = (3, 1, 4, 2)[:axes]
    values = fh.smooth_noise(5, *points)
    assert abs(values).max() < 1 and 0.25 < values.std() < 0.55 and abs(values.mean()) < 0.1
    assert abs(np.corrcoef(values, fh.smooth_noise(6, *points))[0, 1]) < 0.25
    for axis, step in enumerate(np.eye(axes)[..., None]):
        before, after = (fh.smooth_noise(5, *(points + sign * 1e-4 * step)) for sign in (-1, 1))
        assert abs(before - 2 * values + after).max() < 1e-6 < abs(after - before).mean()
        once, again = (fh.smooth_noise(5, *(points + n * periods[axis] * step), period=periods) for n in (0, 1))
        assert np.allclose(once, again) and not np.allclose(values, fh.smooth_noise(5, *(points + 4 * step)))


def test_a_kernel_gets_the_same_noise_on_all_cores():
    @fh.kernel
    def fill(first, stop, out):
        for i in range(first, stop):
            out[i] = fh.smooth_noise(3, i / 7) + fh.smooth_noise(4, i, 0.5, period=(5,))

    out, n = np.empty(1000), np.arange(1000)
    fh.parallel_range(fill, len(out), out)
    assert np.array_equal(out, fh.smooth_noise(3, n / 7) + fh.smooth_noise(4, n, 0.5, period=[5]))
    assert pickle.loads(pickle.dumps(fh.smooth_noise)) is fh.smooth_noise
    with pytest.raises(fh.FiddleheadError, match="whole number for each axis"):
        fh.smooth_noise(1, 0.5, period=2.5)
