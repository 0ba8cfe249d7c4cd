import numpy as np
import pytest
from PIL import Image

import fiddlehead as fh
from fiddlehead.color.oklab import to_linear
from fiddlehead_chaos import ChaosGame
from fiddlehead_ifs import IFS
from fiddlehead_julia import Julia
from fiddlehead_tree import PythagorasTree
from pictures import centroid, difference, extent, ink, picture, stage, still

GENERATORS = [IFS(), ChaosGame(preset="no-repeat"), Julia(), PythagorasTree()]


def everything():
    scene = fh.Scene((192, 108), fps=6)
    fern, game, julia, tree = (
        scene.add(g, glow=0.3).fit((n, 0), 1) for n, g in enumerate([IFS(points=3e6), *GENERATORS[1:]])
    )
    scene.add(fh.Text("all four"), pin="top")
    scene.play(fern.grow(), game.to(rotation=50), julia.to(palette="ember"), tree.grow())
    return scene


def test_a_frame_is_the_same_first_last_or_alone_on_any_number_of_threads(monkeypatch):
    everything().save("%d.png")
    saved, times = [picture(f"{n}.png") for n in range(6)], [0, 1 / 6, 2 / 6, 3 / 6, 4 / 6, 1]
    backwards = everything()
    assert all(np.array_equal(saved[n], backwards.frame(times[n])) for n in reversed(range(6)))
    for threads in ("1", "5"):
        monkeypatch.setenv("FIDDLEHEAD_THREADS", threads)
        assert all(np.array_equal(saved[n], everything().frame(times[n])) for n in (4, 5))


@pytest.mark.parametrize(
    "generator", [*GENERATORS, IFS(points=3000), fh.Line([(0, 0), (1, 1)], stroke_width=12)], ids=repr
)
def test_size_changes_sharpness_only(generator):
    scene = fh.Scene(background=None)
    scene.add(generator)
    small, large = (picture(scene.save(f"{size}.png", size=size)) for size in ("320x180", "1280x720"))
    assert extent(small, 0.02) == pytest.approx(extent(large, 0.08), abs=0.02)
    assert ink(small).mean() == pytest.approx(ink(large).mean(), rel=0.2)
    assert difference(small, np.array(Image.fromarray(large).reduce(4))) < 2.5


def test_adding_a_node_changes_no_other():
    scene = stage()
    scene.add(ChaosGame(points=500), (-4, 0), scale=3)
    alone = scene.frame(0)
    scene.add(ChaosGame(points=500), (1, 0), scale=3)
    assert np.array_equal(alone[:, :50], scene.frame(0)[:, :50])


@pytest.mark.parametrize("generator", [*GENERATORS, IFS(points=2000), fh.Circle()], ids=repr)
def test_a_slow_drift_is_smooth_and_keeps_its_light(generator):
    scene = stage((240, 160), height=160, fps=10)
    group = scene.add(fh.Group())
    scene.add(generator, parent=group).fit((0, 0), 100)
    scene.play(group.to(position=(2, 0)), duration=2, ease="linear")
    frames = [scene.frame(n / 10) for n in range(21)]
    path = np.array([centroid(frame) for frame in frames])
    assert path - path[0] == pytest.approx(np.outer(np.arange(21), (0.1, 0)), abs=0.1)
    light = [(frame[..., :3] * ink(frame)[..., None]).sum() for frame in frames]
    assert max(light) / min(light) < 1.02


def test_a_node_that_is_scaled_up_stays_sharp():
    scene = stage()
    scene.play(scene.add(ChaosGame(), (-4, -4), scale=0.5).to(scale=8))
    assert np.array_equal(
        scene.frame(1), still(ChaosGame(), (100, 100), fh.Camera((0, 0), 10), position=(-4, -4), scale=8)
    )


def test_a_moving_node_that_draws_outside_its_bounds_is_not_cut():
    class Sprawling(fh.Generator):
        def bounds(self):
            return fh.Box(-1, -1, 1, 1)

        def draw(self, canvas):
            canvas.circle((0, 0), 4, fill="white")

    scene = stage()
    scene.play(scene.add(Sprawling()).to(position=(0.5, 0)))
    assert ink(scene.frame(0.5)).sum() == pytest.approx(np.pi * 1600, rel=0.01)


def test_motion_blur_makes_a_streak_with_the_same_light():
    def frame(blur):
        scene = stage((400, 100), fps=5, background="black", motion_blur=blur, shutter=1)
        scene.play(scene.add(fh.Rect(1, 1), (-16, 0)).to(position=(16, 0)), ease="linear")
        return to_linear(scene.frame(0.5)[..., 0] / 255)

    sharp, streak = frame(0), frame(32)
    assert streak.sum() == pytest.approx(sharp.sum(), rel=0.02)
    assert (sharp[50] > 0).sum() == 10 and (streak[50] > 0).sum() == pytest.approx(10 + 62, abs=2)


@pytest.mark.parametrize(
    ("blend", "expected"),
    [("normal", (100, 200, 0)), ("add", (228, 255, 128)), ("screen", (178, 228, 128)), ("multiply", (50, 100, 0))],
)
def test_blend_modes(blend, expected):
    frame = still(fh.Circle(fill=(100, 200, 0)), background="#808080", blend=blend)
    assert frame[45, 80, :3] == pytest.approx(expected, abs=1)


def test_glow_is_a_fading_halo_of_the_nodes_own_colour_at_any_size():
    small, large = (still(fh.Circle(1, "red"), (n, n), fh.Camera((0, 0), 10), "black", glow=2) for n in (200, 800))
    halo = small[100, 122:160:8].astype(int)
    assert (np.diff(halo[:, 0]) < 0).all() and halo[0, 0] > 60 and not halo[:, 1:3].any()
    assert large[400, 490:642:32, 0] == pytest.approx(halo[:, 0], abs=8)
