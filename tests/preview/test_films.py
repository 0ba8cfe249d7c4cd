"""A joined scene in the preview."""

import numpy as np

import fiddlehead as fh
from fiddlehead.preview.session import Session
from fiddlehead.preview.source import PreviewSource


def session_of_film():
    first, second, inner = (fh.Scene((160, 80), camera=fh.Camera((0, 0), 10), title=title) for title in "ABC")
    first.add(fh.Circle(2), name="disc")
    first.wait(2)
    inner.add(fh.Polygon([(0, 0), (8, 0), (0, 4)]), name="wedge")
    second.play(second.add(fh.Circle(1), (-5, 0), name="dot").to(radius=3), duration=2, ease="linear")
    second.add(inner, (5, 0), scale=10 / 9)
    second.say("Words", at=1)
    second.sound(np.zeros(100))
    session = Session(PreviewSource("film.py"))
    session.scene = fh.join(first, fh.Fade(0.5), second)
    return session


def test_the_page_is_told_of_each_part_s_chapter_nodes_keys_and_sound():
    state = session_of_film().state()
    assert state["chapters"] == [{"start": 0, "title": "A"}, {"start": 1.5, "title": "B"}]
    titles = [(each["depth"], each["title"]) for each in state["outline"]]
    assert titles == [(0, "A"), (1, "disc"), (0, "B"), (1, "dot"), (1, "scene"), (2, "wedge")]
    assert state["keys"] == [0, 1.5, 2, 3.5]
    assert state["sound"]
    assert "srt" in state["formats"]


def test_a_part_s_nodes_are_picked_inspected_held_and_copied_at_its_own_time():
    session = session_of_film()
    assert [session.pick({"t": t, "x": x, "y": 0.48}) for t, x in [(1, 0.5), (4, 0.25), (4, 0.8), (4, 0.6)]] == [
        1,
        3,
        5,
        4,
    ]
    nodes = session.nodes({"t": 2.5, "node": 3})
    assert [each["shown"] for each in nodes] == [False, False, False, True, False, False]
    assert next(each["value"] for each in nodes[3]["controls"] if each["name"] == "radius") == 2
    assert "Circle(radius=2.0)" in session.python({"t": 2.5, "node": 3})
    assert session.pick({"t": 1, "x": 0.7, "y": 0.5, "held": {"1": {"radius": 5}}}) == 1
    a, b, c, d, e, f = session.nodes({"t": 4, "node": 5})[5]["matrix"]
    assert np.allclose([8 * a + e, 8 * c + f, 4 * b + e, 4 * d + f], [0.95, 0.5, 0.75, 0.3])
