"""The names that files get."""

import os
from pathlib import Path

import pytest

import fiddlehead as fh
from pictures import moving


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
