"""`now`, `wait_until` and `play(at=)`."""

import pytest

import fiddlehead as fh


def test_now_is_where_the_script_has_got_to_or_the_time_that_a_drive_is_asked_about():
    scene = fh.Scene()
    dot = scene.add(fh.Circle())
    scene.play(dot.to(radius=2), duration=1.5)
    scene.wait_until(12)
    scene.drive(dot, rotation=lambda t: scene.now)
    assert (scene.now, scene.duration, dot.get("rotation", 3)) == (12, 12, 3)


def test_a_time_that_has_passed_is_refused_but_not_one_that_rounding_has_passed():
    scene = fh.Scene()
    for _ in range(3):
        scene.wait(0.6666667)
    scene.wait_until(2)
    with pytest.raises(fh.FiddleheadError, match=r"wait_until\(1.5\) is in the past.* 2.0000001 s.*at=1.5"):
        scene.wait_until(1.5)


def test_a_tween_played_at_a_time_leaves_now_alone_and_fits_in_among_the_others():
    scene = fh.Scene()
    dot = scene.add(fh.Circle(radius=1))
    scene.play(dot.to(radius=9), at=5, duration=2, ease="linear")
    assert (scene.now, scene.duration) == (0, 7)
    scene.play(dot.to(radius=3))
    scene.wait_until(10)
    scene.play(dot.along(lambda share: (share, 0)), at=2)
    assert [dot.get("radius", t) for t in (1, 6, 7)] == [3, 6, 9]
    assert (scene.now, dot.get("position", 2.5)) == (10, (0.5, 0))
    with pytest.raises(fh.FiddleheadError, match="two tweens change the radius"):
        scene.play(dot.to(radius=2), at=6)
    with pytest.raises(fh.FiddleheadError, match="at=-1"):
        scene.play(dot.to(radius=2), at=-1)


def test_now_cannot_be_assigned_except_by_a_subclass_that_keeps_its_own():
    class Clocked(fh.Scene):
        def wait(self, seconds=1):
            super().wait(seconds)
            self.now = "late"

    with pytest.raises(fh.FiddleheadError, match="wait_until"):
        fh.Scene().now = 3
    (scene := Clocked()).wait()
    assert scene.now == "late"
