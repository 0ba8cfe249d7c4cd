"""Naming, picking, handles and controls, with no browser."""

import io
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fiddlehead as fh
from fiddlehead.identity import inputs
from fiddlehead.params.parameterized import parameters_of
from fiddlehead.preview import controls, handles
from fiddlehead.preview.actions import PLACES
from fiddlehead.preview.session import Session
from fiddlehead.preview.source import PreviewSource
from fiddlehead.testing.conformance import _extreme_values
from fiddlehead_chaos import ChaosGame
from fiddlehead_flame import Flame, Map
from fiddlehead_formula import Formula
from fiddlehead_ifs import IFS, CopyMachine
from fiddlehead_julia import Julia, Orbit
from fiddlehead_tree import PythagorasTree
from pictures import animation


def plain_scene(**options):
    return fh.Scene((160, 80), camera=fh.Camera((0, 0), 10), **options)


def session_of(scene):
    session = Session(PreviewSource("scene.py"))
    session.scene = scene
    return session


def picked(session, x, y, **more):
    return session.pick({"x": 0.5 + x / 20, "y": 0.5 - y / 10, **more})


def test_nodes_are_listed_as_a_tree_by_telling_names():
    scene = plain_scene()
    group = scene.add(fh.Group(), name="cast")
    for generator in (fh.Text("Two\nlines"), IFS(preset="fern"), fh.Circle(2), fh.Circle(2)):
        scene.add(generator, parent=group)
    scene.add(Julia(), mask=fh.Text("M"), name="hero")
    assert [(each["depth"], each["title"], each["detail"]) for each in session_of(scene).state()["outline"]] == [
        (0, "cast", "group"),
        (1, "Two lines", "text"),
        (1, "fern", "ifs"),
        (1, "circle", "radius=2"),
        (1, "circle 2", "radius=2"),
        (0, "hero", "julia"),
        (1, "M", "mask text"),
    ]


def test_a_click_finds_the_front_ink_through_groups_masks_and_views():
    scene = plain_scene()
    scene.add(fh.Rect(18, 2))  # 0
    group = scene.add(fh.Group(), position=(-6, 0), mask=fh.Circle(1))  # 1, and its mask is 2
    scene.add(fh.Rect(5, 5), parent=group, glow=3)  # 3
    view = scene.add(fh.View(6, 6, camera=fh.Camera((100, 0), 3)), position=(6, 0))  # 4
    scene.add(fh.Circle(0.5), (101, 1), parent=view)  # 5
    ring = scene.add(fh.Circle(3, None, "white", 40))  # 6
    scene.wait(1)
    scene.remove(ring)
    session = session_of(scene)
    places = {(-6, 0): 3, (-8, 0): 0, (8, 2): 5, (5, -2): 4, (3, 0): 6, (0, 0): 0, (0, 2): 6, (0, 4.8): None}
    assert {place: picked(session, *place) for place in places} == places
    assert picked(session, 0, 2.9, t=1) is None and picked(session, 0, 0, view=[-0.6, 0, 2]) == 3
    corners = session.nodes({"node": 5})[5]
    a, b, c, d, e, f = corners["matrix"]
    assert (a, b, c, d, e, f) == pytest.approx((0.1, 0, 0, -0.2, 0.9, 0.3))


@pytest.mark.parametrize(
    "generator",
    [
        IFS(preset="fern"),
        IFS("0.5 0 0 0 0 0; 0.3 0 0 0 0.7 0"),
        CopyMachine(shape=[(0, 0), (1, 0), (0, 1)]),
        Flame(seed=0),
        Flame([Map("swirl", scale=0.7), Map(shift=(1, 0), scale=0.4)], symmetry=3),
        ChaosGame(vertices=5),
        Orbit(),
        fh.Arrow(),
        fh.Polygon(),
    ],
    ids=repr,
)
def test_a_handle_ends_where_it_is_dragged_and_the_others_stay(generator):
    bounds, count = generator.bounds(), 0
    for name in parameters_of(generator):
        before = [each.points for each in handles.handles_of(generator, name, bounds)]
        for number, points in enumerate(before):
            wanted = points + np.linspace(0.01, 0.05, points.size).reshape(points.shape)
            moved = generator.replace(**handles.dragged(generator, {name: {number: wanted.tolist()}}).values)
            after = [each.points for each in handles.handles_of(moved, name, bounds)]
            assert np.allclose(after, [*before[:number], wanted, *before[number + 1 :]], atol=2e-3)
            count += 1
    assert count


def test_a_drag_keeps_the_view_holds_through_time_and_is_refused_if_the_maps_diverge():
    scene = fh.Scene((96, 54), fps=4)
    scene.play(scene.add(IFS(preset="sierpinski")).to(maps=IFS(preset="triangle").maps))
    session = session_of(scene)
    before = session.nodes({"node": 0})[0]
    points = np.array(before["handles"][0]["points"])

    def dragged(points, time):
        return {"node": 0, "t": time, "dragged": {"0": {"t": 0, "moves": {"maps": {"0": points.tolist()}}}}}

    after, later = (session.nodes(dragged(points - 0.2, time))[0] for time in (0, 1))
    assert after["matrix"] == before["matrix"] and after["handles"] == later["handles"]
    assert np.allclose(after["handles"][0]["points"], points - 0.2, atol=1e-3)
    with pytest.raises(fh.FiddleheadError, match="diverges"):
        session.nodes(dragged(points * 100, 0))


class Disc(fh.Generator):
    radius: float = fh.param(1, gt=0, doc="How large.")
    rim: float = fh.param(3, applies=lambda disc: disc.radius > 1)

    def bounds(self):
        return fh.Box(0, 0, 0, 0).padded(self.radius)

    def draw(self, canvas):
        canvas.circle((0, 0), self.radius, fill="white")


class Grabbed(Disc):
    radius = fh.param(handles=lambda disc, _: [fh.Handle([(disc.radius, 0)], lambda to: {"radius": to[0, 0]})])


def test_a_plugin_adds_handles_to_a_parameter_that_it_inherits():
    assert parameters_of(Grabbed)["radius"].describe() == parameters_of(Disc)["radius"].describe()
    assert pickle.loads(pickle.dumps(Grabbed(2))).radius == 2
    (scene := plain_scene()).add(Grabbed())
    session, request = session_of(scene), {"node": 0, "dragged": {"0": {"t": 0, "moves": {"radius": {"0": [[4, 0]]}}}}}
    hidden = [{c["name"] for c in session.nodes(each)[0]["controls"] if not c["applies"]} for each in ({}, request)]
    assert hidden == [{"rim", "z", "trail"}, {"z", "trail"}] and picked(session, 3.5, 0, **request) == 0
    assert "Grabbed(radius=4.0)" in session.python(request)


@pytest.mark.parametrize(
    "generator",
    [
        fh.Circle(),
        IFS(points=300),
        CopyMachine(depth=2),
        ChaosGame(vertices=4, sequence=(0, 1, 3)),
        PythagorasTree(angle=40, depth=3),
        PythagorasTree(randomize="once", depth=3),
        *(Julia(style=style, max_iter=30) for style in ("smooth", "filled", "border")),
        Orbit(z0=1, a=0.8j),
        Formula("z^2 + c + a", a=0.1, c=-1, max_iter=30),
    ],
    ids=repr,
)
def test_a_hidden_control_changes_no_pixel(generator):
    def picture(each):
        (scene := fh.Scene((48, 48), camera=camera())).add(each)
        return scene.frame(0)

    def camera():
        return fh.Camera(generator.bounds().center, 1.2 * generator.bounds().height)

    usual, tried = picture(generator), 0
    for name, parameter in parameters_of(generator).items():
        if name != "final_points" and not controls.applies(parameter, generator):
            for value in _extreme_values(parameter, getattr(generator, name)):
                try:
                    changed = generator.replace(**{name: value})
                except fh.FiddleheadError:
                    continue
                assert np.array_equal(picture(changed), usual), f"{name}={value}"
                tried += 1
    assert tried


@pytest.mark.parametrize("background", [None, "navy"])
def test_the_frames_for_playing_are_the_movies(background):
    scene = plain_scene(fps=4, background=background, loop=True)
    scene.play(scene.add(fh.Circle(2)).to(position=(6, 0)), duration=1.1)
    session = session_of(scene)
    frame = np.array(Image.open(io.BytesIO(session.reel(session.ticket(), {"number": 2}))).convert("RGBA"), float)
    assert np.abs(frame - scene.frame(0.55)).mean() < (1 if background else 1e-9)


def test_a_pad_shows_its_backdrop_at_any_view():
    (scene := plain_scene()).add(Julia(power=3))
    body = session_of(scene).pad({"node": 0, "name": "c", "pad": [-1, 0, 0.1]})  # inside only for a power of 2
    length = int.from_bytes(body[:4], "little")
    assert json.loads(body[4 : 4 + length])["view"] == [-1, 0, 0.1]
    assert np.frombuffer(body[4 + length :], np.uint8).reshape(400, 600, 4)[200, 300].tolist() != [5, 6, 15, 255]


def test_a_scripts_own_handles_do_not_hinder_workers_or_resuming(cli):
    Path("scene.py").write_text(
        """import fiddlehead as fh
class Dot(fh.Circle):
    radius = fh.param(applies=lambda dot: dot.fill, handles=lambda dot, _: [])
scene = fh.Scene((32, 32), fps=3)
scene.play(scene.add(Dot()).to(radius=0.2))"""
    )
    cli("render scene.py --workers 2 --resume -o dot.apng")
    assert len({frame.tobytes() for frame in animation("dot.apng")[0]}) == 3


def test_mixing_the_sound_leaves_no_file_to_be_watched():
    (scene := plain_scene()).sound(np.zeros(4410))
    session_of(scene).sound()  # which imports what it needs
    with inputs.watching(files := set()):
        assert session_of(scene).sound().startswith(b"RIFF")
    assert not files


def test_coloured_terms_and_plots_have_controls_during_a_tween():
    scene = plain_scene()
    rule, curve = scene.add(fh.Math(colors={"c": "gold"})), scene.add(fh.Axes().plot(abs))
    scene.play(rule.to(colors={"z": "red"}), curve.morph(fh.Axes().plot(np.sqrt)))
    session = session_of(scene)
    formula, plot = ({control["name"] for control in each["controls"]} for each in session.nodes({"time": 0.5}))
    assert {"text", "fill"} <= formula and {"stroke", "stroke_width"} <= plot
    assert "fh.Math(colors={'c': '#ffd700'})" in session.python({"time": 0, "node": 0})


def test_a_plugin_s_actions_hold_values_or_move_the_view_in_its_own_coordinates():
    class Disc(fh.Circle):
        @fh.action("Fill")
        def _fill(self, view, aspect):
            return {"radius": view.height * aspect / 2}

        @fh.action("Rim")
        def _rim(self, view, aspect):
            return fh.Location((self.radius, 0), 0.5, 10)

        @fh.action("Wrong")
        def _wrong(self, view, aspect):
            return 5

    scene = plain_scene()
    scene.add(Disc(), (1, 0), scale=2)
    scene.add(Disc(), pin="top")
    session = session_of(scene)
    assert [each["actions"] for each in session.nodes({})] == [["Fill", "Rim", "Wrong"], []]
    assert session.act(session.ticket(), {"node": 0, "label": "Fill", "view": [0, 0, 2]}) == {"held": {"radius": 2.5}}
    view = session.act(session.ticket(), {"node": 0, "label": "Rim", "view": [1, 1, 7]})["view"]
    assert ([int(part) / 2**PLACES for part in view["shift"]], 2 ** view["doublings"]) == ([0.3, 0], pytest.approx(10))
    with pytest.raises(fh.FiddleheadError, match=r"Wrong: it must return an fh\.Location"):
        session.act(session.ticket(), {"node": 0, "label": "Wrong"})


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"group": "Map 9", "label": "weight", "value": 1}, "unknown control"),
        ({"group": "Map 1", "label": "add", "value": "nothing"}, "unknown choice"),
        ({"group": "Map 1", "label": "weight", "value": -1}, "at least 0"),
        ({"group": "Map 1", "label": "weight", "value": "much"}, "much"),
    ],
)
def test_a_bad_edit_of_a_part_is_refused(edit, message):
    (scene := plain_scene()).add(Flame(preset="lace"))
    with pytest.raises(fh.FiddleheadError, match=message):
        session_of(scene).edit({"node": 0} | edit)


def test_the_page_cannot_name_a_file_as_a_mate():
    (scene := plain_scene()).add(Flame(preset="lace", points=1e4))
    session, files = session_of(scene), set()
    session_of(scene).nodes({"node": 0, "held": {"0": {"child": 1}}})  # compiling reads the source of the plugin
    with inputs.watching(files):
        session.nodes({"node": 0, "held": {"0": {"mate": "secret.flame", "child": 1}}})
        with pytest.raises(fh.FiddleheadError):
            session.nodes({"node": 0, "held": {"0": {"mate": ["secret.flame"], "palette": {"colors": "secret.map"}}}})
    assert not files
