"""Motion blur in which a cloud shares its points among the instants."""

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.scene.scene import film_of
from fiddlehead_chaos import ChaosGame
from fiddlehead_flame import Flame, Flock, Map
from fiddlehead_ifs import IFS

SIZE = (160, 90)
SPOT = Flame([Map(blur=0.1)], points=100_000, palette=["white"], filter=0, estimator_radius=0)
SPECK = IFS([(0.5, 0, 0, 0.5, 0.05 * x, 0.05 * y) for x in (-1, 1) for y in (-1, 1)])


def blurred(camera=None):
    return fh.Scene(SIZE, fps=1, motion_blur=16, shutter=1, background="black", camera=camera or fh.Camera((0, 0), 4.5))


def instants(scene, time=1):
    return len(film_of(scene).request(time).snapshots)


def streak(frame):
    """The first and the last column that are lit."""
    return np.flatnonzero(frame[..., :3].max((0, 2)) > 12)[[0, -1]]


@pytest.mark.parametrize("cloud", [SPOT, SPECK, SPECK.replace(points=4e6)])
@pytest.mark.parametrize("by_camera", [False, True])
def test_a_cloud_is_drawn_once_along_all_of_its_way(cloud, by_camera):
    """It grows a little too, or it would be a sprite."""
    scene = blurred(fh.Camera((2 * by_camera, 0), 4.5))
    node = scene.add(cloud, (0 if by_camera else -2, 0))
    move = scene.camera.to(center=(-2, 0)) if by_camera else node.to(position=(2, 0))
    scene.play(move, node.to(scale=1.01), duration=2, ease="linear")
    frame, reach = scene.frame(1), 20 * (15 / 16 + 0.1)
    assert instants(scene) == 1 and streak(frame) == pytest.approx((80 - reach, 80 + reach - 1), abs=1.6)
    along = frame[45, 64:96, :3].max(1).reshape(4, 8).mean(1)
    assert along.min() > 0.85 * along.max()


def test_a_spinning_flame_has_the_light_of_all_its_instants():
    flame = Flame([Map(blur=0.1, post=(1, 0, 0, 1, 1, 0)), Map(color_speed=0, chaos=(1, 0))], points=1e5)
    scene = blurred()
    scene.play(scene.add(flame).to(phase=0.5), duration=2, ease="linear")
    lit = scene.frame(1)[..., :3].max(2) > 12
    for angle in np.radians([-50, -90, -130]):
        assert lit[round(45 - 20 * np.sin(angle)), round(80 + 20 * np.cos(angle))]
    assert instants(scene) == 1 and not lit[45 - 8, 80 + 18]


class Labelled(IFS):
    def draw(self, canvas):
        super().draw(canvas)
        canvas.circle((0, 0), 1, fill="red")


@pytest.mark.parametrize(
    ("generator", "is_shared"),
    [
        (ChaosGame(), True),
        (Flock([SPOT, SPOT.replace(palette="ember")]), True),
        (ChaosGame(guide=True), False),
        (IFS(dot_size=4, points=100), False),
        (Labelled(), False),
    ],
)
def test_only_what_is_all_points_shares_them(generator, is_shared):
    scene = blurred()
    scene.play(scene.add(generator).to(scale=2), duration=2)
    assert (instants(scene) == 1) == is_shared


def test_it_is_drawn_once_beside_other_moving_nodes_and_keeps_its_look(monkeypatch):
    from fiddlehead_flame.render import drawing

    calls, accumulate = [], drawing.accumulate
    monkeypatch.setattr(drawing, "accumulate", lambda *given: calls.append(given) or accumulate(*given))
    scene = blurred()
    scene.add(fh.Rect(20, 20, fill="#004000"))
    scene.add(SPOT.replace(palette=["red"]), opacity=0.5, blend="add", glow=0.3)
    scene.play(scene.camera.zoom(4), duration=2)
    middle = scene.frame(1)[45, 80]
    assert len(calls) == 1 and instants(scene) == 16 and 100 < middle[0] < 200 and middle[1] >= 64


def test_a_plugins_mistake_is_named():
    class Wrong(IFS):
        def motion_blurred(self, generators, matrices):
            return 3

    scene = blurred()
    scene.play(scene.add(Wrong()).to(scale=2), duration=2)
    with pytest.raises(fh.FiddleheadError, match="must return a generator or None"):
        scene.frame(1)
