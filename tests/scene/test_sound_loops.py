"""Trimmed and looped sounds: what a movie gets, and what a script hears."""

import subprocess
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.media.sound.mixing import mix
from fiddlehead.scene.scene import film_of
from pictures import FFMPEG, moving, write_tone

RATE = 48_000


def tone(frequency, seconds, rate=RATE):
    return 0.4 * np.cos(np.arange(round(seconds * rate)) * 2 * np.pi * frequency / rate)


def drums(seconds, *times):
    track, age = np.zeros(round(seconds * RATE)), np.arange(RATE // 5) / RATE
    for time in times:
        track[round(time * RATE) :][: len(age)] += 0.7 * np.sin(2 * np.pi * 90 * age) * np.exp(-35 * age)
    return track


def heard(path):
    command = [FFMPEG, "-v", "error", "-i", path, "-f", "f32le", "-"]
    return np.frombuffer(subprocess.run(command, capture_output=True, check=True).stdout, "<f4")[::2]


def mixed(scene):
    return heard(mix(film_of(scene).graph.cues, scene.duration, Path()))


@pytest.mark.parametrize(("start", "duration", "at"), [(1, 0.25, 0.5), (5.3, 6, 0), (0, 7, -20.5), (2, 0.05, -1e5)])
@pytest.mark.parametrize("loop", [False, True])
def test_the_mix_has_the_excerpts_own_samples(start, duration, at, loop):
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, 12 * RATE)
    scene = fh.Scene()
    song = scene.sound(noise, at, start=start, duration=duration, loop=loop, rate=RATE)
    assert song.duration == duration
    scene.wait(15)
    length = round(duration * RATE)
    passes, places = np.divmod(np.arange(15 * RATE) - round(at * RATE), length)
    expected = noise[round(start * RATE) + places] * (passes >= 0 if loop else passes == 0)
    clear_of_cuts = np.minimum(places, length - 1 - places) >= 0.003 * RATE
    assert np.abs(mixed(scene) - expected)[clear_of_cuts].max() < 1e-4


def test_a_loop_plays_to_the_end_of_the_movie_and_fades_there_alone():
    scene = moving(3, fps=4)
    scene.sound(tone(500, 0.5), at=0, loop=True, fade_out=1, rate=RATE)
    peaks = np.abs(heard(scene.save("a.mov"))).reshape(6, -1).max(1)
    assert peaks == pytest.approx([0.4] * 5 + [0.2], abs=0.01)


def test_in_a_film_a_loop_ends_with_its_own_scene():
    part = moving(2, fps=4)
    part.sound(tone(500, 0.3), at=0, loop=True, rate=RATE)
    peaks = np.abs(heard(fh.join(moving(1, fps=4), part, moving(1, fps=4)).save("a.mov"))).reshape(8, -1).max(1)
    assert peaks == pytest.approx([0, 0, 0.4, 0.4, 0.4, 0.4, 0, 0], abs=0.01)


def test_a_scene_in_which_no_time_passes_lasts_one_pass():
    scene = fh.Scene()
    scene.sound(tone(500, 3), at=1, start=0.5, duration=2, loop=True, rate=RATE)
    assert scene.duration == 3


@pytest.mark.parametrize("trim", [{"start": 0.1, "duration": 0.3125}, {"start": 0.1025, "duration": 0.305}, {}])
def test_cuts_and_seams_do_not_click(trim):
    scene = fh.Scene()
    scene.sound(tone(100, 1.0033)[RATE // 400 :], at=0, loop=True, rate=RATE, fade_in=0.1, **trim)
    scene.sound(tone(100, 1), at=0.5, start=0.2, duration=0.5, rate=RATE)
    scene.wait(3)
    assert np.abs(np.diff(mixed(scene), 2)).max() < 0.001  # a hard cut bends by 0.4, and a mere corner by 0.01


@pytest.mark.parametrize("rate", [RATE, 44_100])
def test_a_sound_that_was_made_to_loop_has_no_dip(rate):
    scene = fh.Scene()
    song = scene.sound(tone(200, 0.5, rate), loop=True, rate=rate)
    scene.wait(4)
    assert np.abs(mixed(scene) - tone(200, 4)).max() < 0.002
    assert min(song.level(time) for time in np.arange(0.3, 9, 0.007)) > 0.98
    assert song.beats == pytest.approx([0], abs=0.02)


def test_many_passes_start_no_more_decoders_and_take_no_more_memory(monkeypatch):
    write_tone("song.wav", 1)
    started, popen, costs = [], subprocess.Popen, []
    monkeypatch.setattr(subprocess, "Popen", lambda *words, **options: started.append(1) or popen(*words, **options))
    scene = fh.Scene()
    scene.sound("song.wav", start=0.5, duration=0.021, loop=True)
    for seconds in (1, 20, 120):
        started.clear()
        tracemalloc.start()
        mix(film_of(scene).graph.cues, seconds, Path())
        costs.append((len(started), tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    assert costs[2] == pytest.approx(costs[1], rel=0.05)


def test_listening_follows_the_trim():
    track = drums(6, 0.5, 2.5, 3.25, 5)
    track[: 2 * RATE] += tone(3000, 2)
    song = fh.Scene().sound(track, at=10, start=2.2, duration=2, rate=RATE)
    assert song.beats == pytest.approx([10.3, 11.05], abs=1 / 60)
    assert song.level(10.33) > 0.9 and song.level(12.85) < 0.01
    assert max(map(song.band(2000, 4000), np.arange(9, 13, 0.05))) < 0.1


@pytest.mark.parametrize("at", [1, 0, -7.7])
@pytest.mark.parametrize("duration", [1, 1.2345, 4.003])
def test_listening_follows_the_loop_without_drifting(at, duration):
    scene = fh.Scene()
    song = scene.sound(drums(6, 1, 1.6), at, start=1, duration=duration, loop=True, rate=RATE)
    scene.wait(20)
    played = fh.Scene().sound(mixed(scene), rate=RATE)
    times = np.arange(0, duration, 0.013)
    assert [song.level(at + 5000 * duration + time) for time in times] == pytest.approx(
        [played.level(at % duration + 2 * duration + time) for time in times], abs=0.08
    )
    assert song.pulse(at + 5000 * duration + 0.2) == pytest.approx(0.37, abs=0.03)
    assert at <= 0 or song.level(0.5) == 0
    scene.wait(80.1)
    expected = (at + np.arange(200)[:, None] * duration + [0, 0.6]).ravel()
    assert song.beats == pytest.approx(expected[(expected >= 0) & (expected < 100.1)], abs=1 / 60)
    assert {song.pulse(time, attack=0) for time in song.beats} == {1}
    slow = [[sound.level(time, 0.3, 1) for time in np.arange(5, 20, 0.1)] for sound in (song, played)]
    assert slow[0] == pytest.approx(slow[1], abs=0.08)


def test_a_loops_beats_reach_as_far_as_the_scene_has():
    scene = fh.Scene()
    song = scene.sound(drums(1, 0.25), loop=True, rate=RATE)
    scene.wait(0.1)
    assert song.beats == pytest.approx([0.25], abs=1 / 60)
    scene.wait(3)
    assert song.beats == pytest.approx([0.25, 1.25, 2.25], abs=1 / 60)


def test_a_looping_scene_of_whole_passes_closes():
    scene = fh.Scene(loop=True)
    song = scene.sound(drums(1, 0.8), loop=True, rate=RATE)
    scene.wait(3)
    assert song.level(0) == pytest.approx(song.level(3)) and song.level(0) > 0.3
    assert song.pulse(0) == pytest.approx(song.pulse(3)) and song.pulse(0) > 0.3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": 2}, "start=2 is not before the end of the samples, at 2 s"),
        ({"start": -1}, "start"),
        ({"start": "soon"}, "start"),
        ({"duration": 0}, "duration"),
        ({"duration": float("nan")}, "duration"),
        ({"start": 1.5, "duration": 1}, "duration=1 is more than the 0.5 s"),
        ({"duration": 60, "loop": True}, "leave it out"),
        ({"loop": 3}, "loop"),
    ],
)
def test_bad_trims_are_refused_with_the_cause(options, message):
    scene = fh.Scene()
    with pytest.raises(fh.FiddleheadError, match=f"sound: .*{message}"):
        scene.sound(tone(500, 2), rate=RATE, **options)
    assert scene.duration == 0


def test_a_length_that_was_rounded_up_plays_to_the_end():
    assert fh.Scene().sound(tone(500, 1.98), start=1, duration=1, rate=RATE).duration == 0.98
