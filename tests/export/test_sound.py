"""Sound of every kind is either in the movie, in step, or refused before the first frame."""

import json
import os
import subprocess
import wave
from pathlib import Path

import numpy as np
import pytest

import fiddlehead as fh
from pictures import FFMPEG, moving, probe, video, write_tone

RATE = 8000  # at which the tests listen
MOVIES = ["mp4", "webm", "mov"]
LOUD = 0.02


def made(source, *options):
    """A sound file's bytes, as ffmpeg writes them to a pipe."""
    command = [FFMPEG, "-v", "error", "-f", "lavfi", "-i", source, *options, "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout


def heard(path):
    """The first channel."""
    command = [FFMPEG, "-v", "error", "-xerror", "-i", path, "-af", "pan=mono|c0=c0", "-ar", str(RATE), "-f", "f32le"]
    return np.frombuffer(subprocess.run([*command, "-"], capture_output=True, check=True).stdout, np.float32)


def tone(layout, rate=48_000, seconds=0.7):
    return f"aevalsrc=sin(440*2*PI*t)/4:c={layout}:s={rate}:d={seconds}"


AWKWARD = {
    "piped.wav": lambda: made(tone("stereo"), "-f", "wav"),
    "joined.mp3": lambda: b"".join(
        made(tone(layout, rate, 0.32), "-f", "mp3") for layout, rate in [("stereo", 44_100), ("mono", 32_000)]
    ),
    "surround.ac3": lambda: made(tone("5.1(side)"), "-f", "ac3"),
    "fast.wav": lambda: made(tone("2.1", 192_000), "-f", "wav"),
    "slow.wav": lambda: made(tone("hexagonal", 4000), "-f", "wav"),
}


@pytest.mark.parametrize("suffix", MOVIES)
@pytest.mark.parametrize("name", AWKWARD)
def test_whatever_ffmpeg_reads_is_written(name, suffix):
    Path(name).write_bytes(AWKWARD[name]())
    sound = heard(moving(fps=4).save(f"out.{suffix}", audio=name))
    assert len(sound) == pytest.approx(RATE, abs=250)
    tenths = np.abs(sound[: 9 * RATE // 10]).reshape(9, -1).max(1)
    assert tenths[:7].min() > LOUD > tenths[8]
    assert name != "surround.ac3" or "5.1" in probe(f"out.{suffix}")
    assert sorted(os.listdir()) == sorted([name, f"out.{suffix}"])


@pytest.mark.parametrize("suffix", ["mp4", "webm"])
def test_channels_with_no_places_are_mixed_to_stereo(suffix):
    samples = np.zeros((RATE, 11), "<i2")
    samples[:, 10] = 20_000 * np.sin(np.arange(RATE) / 3)
    with wave.open("many.wav", "wb") as file:
        file.setparams((11, 2, RATE, 0, "NONE", ""))
        file.writeframes(samples.tobytes())
    with pytest.warns(fh.FiddleheadWarning, match="become stereo"):
        assert heard(moving(fps=4).save(f"out.{suffix}", audio="many.wav")).max() > LOUD


@pytest.mark.parametrize("suffix", MOVIES)
def test_sound_is_in_step_with_a_range_of_frames(suffix):
    Path("beep.wav").write_bytes(made("aevalsrc=gte(t\\,0.8)*sin(880*2*PI*t)/2:d=1", "-f", "wav"))
    scene = moving(2, fps=4)
    sound = heard(scene.save(f"beep.{suffix}", audio="beep.wav", frames="2:6"))
    assert np.argmax(np.abs(sound) > 0.25) / RATE == pytest.approx(0.3, abs=0.002)
    assert "start: 0.000" in probe(f"beep.{suffix}") and len(video(f"beep.{suffix}", (64, 36))) == 4
    after_its_end = heard(scene.save(f"quiet.{suffix}", audio="beep.wav", frames="6:8"))
    assert len(after_its_end) == pytest.approx(RATE / 2, abs=250) and np.abs(after_its_end).max() < LOUD


def test_the_sound_file_is_not_needed_once_frames_are_drawn():
    class Spoiler(fh.Circle):
        def draw(self, canvas):
            Path("song.wav").write_bytes(b"spoiled")

    write_tone("song.wav", 60)
    scene = moving(60, fps=1)
    scene.add(Spoiler())
    assert heard(scene.save("out.mov", audio="song.wav"))[-RATE:].max() > LOUD


def test_a_plugins_exporter_gets_the_users_own_file_and_the_start(install):
    install(
        "told",
        "import json\n"
        "class Told(fh.Exporter):\n"
        "    name, suffixes, audio = 'told', ('.told',), True\n"
        "    def write(self, frame):\n"
        "        self.output.path.write_text(json.dumps([str(self.output.audio), self.output.start]))\n"
        "@fh.hookimpl\ndef fiddlehead_exporters(): return [Told]\n",
    )
    Path("score.txt").write_text("only the plugin can read this")
    path = moving(fps=4).save("out.told", audio="score.txt", frames="2:4")
    assert json.loads(path.read_text()) == [str(Path("score.txt").resolve()), 0.5]


def test_sound_stays_in_step_under_a_size_budget():
    Path("beep.wav").write_bytes(made("aevalsrc=gte(t\\,0.9)*sin(880*2*PI*t)/2:d=1:s=8000", "-f", "wav"))
    scene = moving(size=(320, 180))
    budget = scene.save("free.mov", audio="beep.wav", quality="standard").stat().st_size // 3
    with pytest.warns(fh.FiddleheadWarning, match="frame rate from 30 fps"):
        sound = heard(scene.save("tight.mov", audio="beep.wav", quality="standard", max_size=budget))
    assert len(sound) == RATE and np.argmax(np.abs(sound) > 0.25) / RATE == pytest.approx(0.9, abs=0.002)
    assert "Duration: 00:00:01.00" in probe("tight.mov")
