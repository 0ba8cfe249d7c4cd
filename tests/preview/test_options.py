"""A script's options in the preview, with no browser."""

from pathlib import Path

import pytest

import fiddlehead as fh
from fiddlehead.preview.session import Session
from fiddlehead.preview.source import PreviewSource

SCRIPT = """
import fiddlehead as fh
radius = fh.option("radius", 1.0, gt=0)
look = fh.option("look", fh.Palette("ember"))
title = fh.option("title", "Hello")
table = fh.option("table", "")
scene = fh.Scene((32, 18))
scene.add(fh.Circle(1 / (radius - 5) ** 2))
scene.add(fh.Text(open(f"data/{table}.txt").read() if table else title))
"""


@pytest.fixture
def session():
    Path("scene.py").write_text(SCRIPT)
    Path("mine.map").write_text("0 0 0\n255 0 0")
    Path("data").mkdir()
    Path("data/secret.txt").write_text("hidden")
    (session := Session(PreviewSource("scene.py", ["radius=2"]))).reload()
    return session


def shown(session, name):
    return next(each["value"] for each in session.state()["options"] if each["name"] == name)


def test_a_value_holds_through_mistakes_until_it_is_let_go(session):
    session.set_option({"name": "radius", "value": 5})
    assert "ZeroDivisionError" in session.error and shown(session, "radius") == 5
    with pytest.raises(fh.FiddleheadError, match="must be above 0"):
        session.set_option({"name": "radius", "value": -1})
    Path("scene.py").write_text("oops(")
    session.reload()
    assert shown(session, "radius") == 5
    Path("scene.py").write_text(SCRIPT)
    session.set_option({"name": "radius", "value": None})
    assert not session.error and shown(session, "radius") == 2


def test_an_option_may_be_removed_while_it_is_held(session):
    session.set_option({"name": "look", "value": "fern"})
    Path("scene.py").write_text(SCRIPT.replace("look = ", "# "))
    session.reload()
    assert not session.error and [each["name"] for each in session.state()["options"]] == ["radius", "title", "table"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("look", "mine.map"),
        ("look", {"colors": "mine.map"}),
        *(("title", text) for text in ("mine.map", "data/secret.txt", "/nowhere", "~/nowhere", "a/../../nowhere")),
    ],
)
def test_the_page_cannot_name_a_file(session, name, value):
    with pytest.raises(fh.FiddleheadError, match="the page can"):
        session.set_option({"name": name, "value": value})


def test_nor_can_it_give_a_part_of_a_files_name(session):
    session.set_option({"name": "title", "value": "Wait... 1/2, and/or a.b"})
    scene = session.scene
    assert not session.error
    for _ in range(2):
        session.set_option({"name": "table", "value": "secret"})
        assert "the page cannot name a file" in session.error and session.scene is scene
