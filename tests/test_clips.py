import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fiddlehead as fh
from pictures import FFMPEG, animation, stage, write_tone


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
