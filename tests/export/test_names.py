"""The names that files get."""

import os

import pytest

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
