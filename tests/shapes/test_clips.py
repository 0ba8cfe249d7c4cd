import subprocess
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fiddlehead as fh
from fiddlehead.graph.content import Content
from fiddlehead.testing import check_generator
from pictures import FFMPEG, animation, centroid, stage, write_tone


def ramp(name):
    """Ten frames at 10 a second, whose red rises by 25."""
    scene = fh.Scene((32, 16), fps=10)
    scene.drive(scene, background=lambda t: (25 * min(round(10 * t), 9), 100, 200))
    scene.wait(1)
    return scene.save(name)


def number_at(scene, time):
    return round(scene.frame(time)[50, 50, 0] / 25)


@pytest.mark.parametrize("name", ["a.mp4", "a.webm", "a.mov", "a.gif", "a.webp", "a.apng"])
def test_a_clip_keeps_step_in_any_order(name):
    scene = stage()
    scene.wait(1)
    clip = fh.Clip(ramp(name), 4)
    scene.add(clip)
    assert clip.duration == pytest.approx(1) and clip.bounds().width == 8
    assert [number_at(scene, time) for time in (1.7, 1, 1.3, 1.29, 1.95, 5, 1.1)] == [7, 0, 3, 2, 9, 9, 1]
    assert scene.frame(1.4)[50, 50].tolist() == pytest.approx((100, 100, 200, 255), abs=4)


def test_start_speed_and_loop():
    scene = stage()
    scene.add(fh.Clip(ramp("a.mp4"), 4, start=0.5, speed=2, loop=True))
    assert [number_at(scene, time) for time in (0, 0.1, 0.25, 0.4)] == [5, 7, 0, 3]


@pytest.mark.filterwarnings("ignore:the file carries no recipe")
@pytest.mark.parametrize(("options", "seconds"), [({}, 1), ({"start": 0.4, "speed": 2}, 0.3), ({"duration": 2}, 2)])
def test_a_drawn_clip_lasts_as_long_as_it_plays(options, seconds):
    clip = fh.Clip(ramp("a.mp4"))
    assert sum(animation(fh.draw(clip, "b.apng", size=(32, 16), fps=10, **options))[1]) == pytest.approx(1000 * seconds)


@pytest.mark.filterwarnings("ignore:the file carries no recipe")
def test_a_still_of_a_drawn_clip_shows_its_start():
    with Image.open(fh.draw(fh.Clip(ramp("a.mp4"), start=0.2), "b.png", size=(32, 16))) as still:
        assert round(still.getpixel((16, 8))[0] / 25) == 2


def playing(**options):
    scene = stage()
    return scene, scene.add(fh.Clip(ramp("a.gif"), 4, **options))


def numbers_at(scene, *times):
    return [number_at(scene, time) for time in times]


def test_a_change_of_speed_goes_on_from_where_the_clip_is():
    scene, clip = playing()
    scene.wait(0.6)
    assert number_at(scene, 0.8) == 8
    clip.set(speed=-1)
    scene.wait(0.3)
    clip.set(speed=0)
    scene.play(clip.to(speed=2))
    assert numbers_at(scene, 2.1, 0.5, 0.6, 0.8, 1.5, 1.9) == [7, 5, 6, 4, 3, 3]


def test_a_clip_that_is_held_at_its_end_turns_back_at_once():
    scene, clip = playing(start=-0.5)
    scene.wait(5)
    clip.set(speed=-1)
    assert numbers_at(scene, 0.4, 0.7, 4, 5.2, 7) == [0, 2, 9, 8, 0]


def test_a_change_of_loop_goes_on_too_and_one_of_start_shifts_it():
    scene, clip = playing(loop=True)
    scene.wait(2.3)
    clip.set(loop=False)
    scene.wait(2.5)
    clip.set(loop=True)
    scene.wait(0.2)
    clip.set(start=0.5)
    assert numbers_at(scene, 2.2, 2.5, 4, 4.9, 5.1) == [2, 5, 9, 1, 8]


@pytest.mark.parametrize(
    ("speed", "times", "expected"),
    [
        (lambda t: 2 * t, np.sqrt([0.8001, 0.7999, 0.1001]), [8, 7, 1]),
        (lambda t: 1 if t < 0.705 else -1, [1.2099, 1.2101], [2, 1]),
    ],
)
def test_a_driven_speed_is_integrated(speed, times, expected):
    scene, clip = playing()
    scene.drive(clip, speed=speed)
    assert numbers_at(scene, *times) == expected


def test_another_file_plays_from_its_start_and_the_same_one_goes_on():
    scene = stage()
    node = scene.add(fh.Circle())
    scene.wait(3)
    scene.play(node.morph(clip := fh.Clip(ramp("a.gif"), 4), fit=False), duration=0.2)
    scene.play(node.morph(clip.replace(height=5), fit=False), duration=0.2)
    scene.play(node.morph(clip.replace(speed=2), fit=False), duration=0.1)
    scene.wait(0.5)
    node.set(source=ramp("b.apng"))
    assert numbers_at(scene, 3.2, 3.3, 3.5, 3.6, 4, 4.2) == [2, 3, 6, 8, 0, 4]


def test_many_changes_of_speed_are_read_once(monkeypatch):
    scene, clip = playing(loop=True)
    for step in range(100):
        clip.set(speed=step % 3)
        scene.wait(0.1)
    calls, parts = [], Content.parts
    monkeypatch.setattr(Content, "parts", lambda *arguments: calls.append(1) or parts(*arguments))
    assert numbers_at(scene, *np.arange(100) / 10)[:5] == [0, 0, 1, 3, 3] and len(calls) < 1000


@pytest.mark.parametrize(
    ("reds", "seconds", "loop", "jumps"),
    [
        ([0, 50, 100, 150, 200, 250], 0.4, True, True),
        ([0, 50, 100, 150, 200, 250], 0.6, False, True),
        ([0, 50, 100, 150, 200, 250], 1.2, True, False),
        ([0, 50, 100, 150, 100, 50], 0.6, False, False),
    ],
)
def test_a_loop_tells_of_a_clip_that_jumps(reds, seconds, loop, jumps):
    frames = [Image.new("RGB", (4, 4), (red, 0, 0)) for red in reds]
    frames[0].save("a.apng", save_all=True, append_images=frames[1:], duration=100)
    scene = stage((8, 8), fps=5, loop=True)
    scene.add(fh.Clip("a.apng", 8, loop=loop))
    scene.wait(seconds)
    with pytest.warns(fh.FiddleheadWarning, match="jump: the frame of .* from 0 to") if jumps else nullcontext():
        assert scene.save("loop.apng").exists()


def test_a_gif_keeps_its_own_delays_and_its_transparency():
    frames = [Image.new("RGBA", (4, 4), color) for color in ("red", (0, 0, 0, 0), "blue")]
    frames[0].putpixel((0, 0), (0, 0, 0, 0))
    frames[0].save("a.gif", save_all=True, append_images=frames[1:], duration=[500, 50, 200], disposal=2)
    scene = stage()
    scene.add(fh.Clip("a.gif", 4))
    assert [scene.frame(time)[50, 50].tolist() for time in (0.45, 0.52, 0.6)] == [
        [255, 0, 0, 255],
        [0] * 4,
        [0, 0, 255, 255],
    ]


def test_sound_that_outlasts_the_pictures_holds_the_last():
    write_tone("tone.wav", 1.5)
    subprocess.run([FFMPEG, "-v", "error", "-i", ramp("a.mp4"), "-i", "tone.wav", "-c:v", "copy", "b.mp4"], check=True)
    scene = stage()
    scene.add(fh.Clip("b.mp4", 4))
    assert [number_at(scene, time) for time in (1.4, 0.2)] == [9, 2]


def test_workers_are_sent_the_frames():
    scene = stage((40, 40), fps=20)
    scene.add(fh.Clip(ramp("a.gif"), 8), mask=fh.Circle(3))
    scene.wait(1)
    alone = animation(scene.save("alone.apng"))[0]
    Path("a.gif").rename("elsewhere.gif")
    assert np.array_equal(alone, animation(scene.save("shared.apng", workers=2))[0]) and len(alone) >= 10


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (None, "No such file"),
        (b"#EXTM3U\nother.ts", "not an MP4"),
        (b"\0\0\0\x18ftypisom", "a.mp4"),
        (b"GIF89a", "a.mp4"),
    ],
)
def test_what_is_no_clip_is_refused(data, message):
    if data:
        Path("a.mp4").write_bytes(data)
    with pytest.raises(fh.FiddleheadError, match=message):
        fh.Clip("a.mp4")


class Runner(fh.Timed):
    """A dot as far along x as its time."""

    def bounds(self):
        return fh.Box(-5, -1, 5, 1)

    def draw(self, canvas):
        canvas.circle((self.time, 0), 0.3, fill="white")


class Lap(Runner):
    duration = 2


def own_times(scene, *times):
    return pytest.approx([(centroid(scene.frame(time))[0] - 50) / 10 for time in times], abs=0.01)


def test_any_generator_can_have_its_own_time():
    scene = stage()
    scene.wait(1)
    node = scene.add(Runner(start=-1))
    scene.play(node.to(position=(0, 2)), duration=3)
    node.set(speed=-2)
    scene.wait(2)
    scene.play(node.morph(Lap(loop=True)), duration=0)
    scene.wait(3)
    assert own_times(scene, 8.5, 1, 2.5, 4, 5.9, 7) == [0.5, -1, 0.5, 2, -1.8, 1]
    check_generator(Lap(start=1), "repeatable", "stateless", "pickles", "bounds")


def test_one_with_a_duration_holds_its_end_and_a_loop_must_fit_its_laps():
    scene = stage(loop=True, fps=2)
    node = scene.add(Lap())
    scene.wait(4)
    assert own_times(scene, 3) == [2]
    with pytest.warns(fh.FiddleheadWarning, match="the time of lap .* goes from 0 to 2"):
        scene.save("a.apng")
    scene.keyframes(node, loop={0: True})
    scene.save("a.apng")
