"""The names that files get."""

import os
from pathlib import Path

import pytest

import fiddlehead as fh
from pictures import moving, picture, video


@pytest.mark.parametrize(
    ("name", "second"),
    [
        ("h%d.png", "h1.png"),
        ("h%4d.png", "h0001.png"),
        ("h%04dx.png", "h0001x.png"),
        ("h%0d.jpg", "h1.jpg"),
        ("h%10d.svg", "h0000000001.svg"),
        ("100%%_%2d.png", "100%_01.png"),
        ("100%_%02d.png", "100%_01.png"),
        ("%%%d.png", "%1.png"),
        ("%d_%02d.png", "1_01.png"),
    ],
)
def test_a_field_makes_a_sequence(name, second):
    moving(fps=2).save(name)
    assert sorted(os.listdir())[1:] == [second]


@pytest.mark.parametrize("name", ["100%.png", "50%done.png", "my%20dog.png", "100%%.png", "%%d.png", "%s.png"])
def test_other_percent_signs_are_part_of_the_name(name):
    moving(fps=2).save(name)
    assert os.listdir() == [name]


@pytest.mark.parametrize(
    ("name", "frames", "told"),
    [("%03d.png", "0:5", "5 of them: 005.png … 009.png"), ("[a]%%%d0.png", "1:10", r"1 of them: \[a]%00.png\)")],
)
def test_frames_of_an_earlier_sequence_are_told_of_and_left(name, frames, told):
    scene = moving(fps=10)
    for bystander in ("0011.png", "11.png", "011.jpg", "x011.png"):
        Path(bystander).touch()
    scene.save(name)
    with pytest.warns(fh.FiddleheadWarning, match=told):
        scene.save(name, frames=frames)
    assert len(os.listdir()) == 14


@pytest.fixture
def held_open(monkeypatch):
    """Makes a file that cannot be replaced, as on Windows while another program reads it."""
    names, replace = [], Path.replace

    def refusing(self, target):
        if Path(target).name in names:
            raise PermissionError(13, "Access is denied")
        return replace(self, target)

    def hold(name):
        Path(name).write_text("earlier")
        names.append(name)

    monkeypatch.setattr(Path, "replace", refusing)
    return hold


def test_a_movie_whose_name_is_held_is_kept_under_a_free_one(held_open):
    held_open("out.mp4")
    Path("out.new.mp4").write_text("earlier")
    with pytest.raises(fh.RenderError, match=r"replace \S*out.mp4 \(Access is denied\).* kept as \S*out.new2.mp4"):
        moving(fps=4).save("out.mp4")
    assert len(video("out.new2.mp4", (64, 36))) == 4 and len(os.listdir()) == 3
    assert Path("out.mp4").read_text() == Path("out.new.mp4").read_text() == "earlier"


def test_a_held_frame_costs_a_sequence_none_of_its_frames(held_open):
    held_open("1.png")
    scene = moving(fps=4)
    with pytest.raises(fh.RenderError, match=r"kept as \S*1.new.png"):
        scene.save("%d.png")
    assert sorted(os.listdir()) == ["0.png", "1.new.png", "1.png", "2.png", "3.png"]
    assert (picture("1.new.png") == scene.frame(0.25)).all() and Path("1.png").read_text() == "earlier"
