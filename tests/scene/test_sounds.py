"""Sounds on the timeline: what a movie gets, and what a script hears."""

import subprocess
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.media.sound.mixing import mix
from fiddlehead.scene.scene import film_of
from pictures import FFMPEG, animation, moving, probe, write_tone

RATE = 44_100


def tone(frequency, seconds, level=0.4):
    return level * np.sin(np.arange(round(seconds * RATE)) * 2 * np.pi * frequency / RATE)


def heard(path):
    command = [FFMPEG, "-v", "error", "-i", path, "-ar", str(RATE), "-f", "f32le", "-"]
    return np.frombuffer(subprocess.run(command, capture_output=True, check=True).stdout, "<f4").reshape(-1, 2)[:, 0]


def amplitude(samples, start, frequency):
    part = samples[round(start * RATE) :][: RATE // 5]
    return 2 * abs(part @ np.exp(-2j * np.pi * frequency * np.arange(len(part)) / RATE)) / len(part)


@pytest.mark.parametrize("name", ["a.mp4", "a.webm", "a.mov"])
def test_sounds_are_mixed_at_their_times(name):
    scene = moving(1, fps=10)
    scene.sound(tone(500, 0.5), at=0.25)
    scene.sound(tone(1000, 5), volume=0.5)
    scene.wait(1)
    samples = heard(scene.save(name))
    assert len(samples) / RATE == pytest.approx(2, abs=0.03)
    found = [[amplitude(samples, start, frequency) for frequency in (500, 1000)] for start in (0, 0.3, 0.78, 1.5)]
    assert np.array(found) == pytest.approx(np.array([(0, 0), (0.4, 0), (0, 0), (0, 0.2)]), abs=0.02)


def test_a_part_of_the_movie_has_its_part_of_the_sound_and_audio_joins_in():
    write_tone("song.wav", 3)
    scene = moving(2, fps=10)
    scene.sound(np.append(tone(500, 2), tone(1000, 1)), at=-0.5, fade_out=0.1)
    samples = heard(scene.save("a.mov", frames="10:20", audio="song.wav"))
    assert [amplitude(samples, 0.1, 500), amplitude(samples, 0.6, 1000), amplitude(samples, 0.3, 440)] == pytest.approx(
        [0.4, 0.4, 0.125], abs=0.01
    )
    assert np.abs(samples[-100:]).max() < 0.14


def test_a_format_without_sound_is_silent_and_a_loud_mix_is_turned_down():
    scene = fh.Scene((16, 16), fps=4)
    for _ in range(2):
        scene.sound(tone(500, 1, 0.9))
    assert sum(animation(scene.save("a.apng"))[1]) == 1000  # with nothing played, it lasts as long as its sound
    assert "Audio" not in probe(scene.save("a.gif"))
    with pytest.warns(fh.FiddleheadWarning, match="5.1 dB"):
        assert amplitude(heard(scene.save("a.mov")), 0.5, 500) == pytest.approx(1, abs=0.01)


def test_bands_hear_their_own_frequencies_with_attack_and_release():
    song = fh.Scene().sound(np.concatenate([tone(60, 2), tone(3000, 2), np.zeros(RATE)]), at=1)
    bass, treble = song.band(20, 150, attack=0.3, release=0.5), song.band(2000, 8000)
    assert [bass(time) for time in (0.9, 1.3, 2.9, 3.5)] == pytest.approx([0, 0.63, 1, 0.37], abs=0.03)
    assert [treble(2), treble(4), song.level(2), song.level(4), song.level(9)] == pytest.approx(
        [0, 1, 1, 1, 0], abs=0.02
    )
    assert song.band(10_000, 20_000)(4) < 0.01
    assert np.abs(np.diff([treble(time) for time in np.arange(0, 7, 0.001)])).max() < 0.05


@pytest.mark.parametrize("gaps", [[0.5], [0.3], [1.1], [0.43, 0.21, 0.7]])
@pytest.mark.parametrize("kind", ["impulse", "beep", "kick over a chord"])
def test_beats_land_within_a_frame(gaps, kind):
    times = np.cumsum([0, *gaps * 6])
    age = np.arange(RATE // 5) / RATE
    click = {"impulse": np.ones(3), "beep": tone(1000, 0.02)}.get(
        kind, np.sin(2 * np.pi * 55 * age) * np.exp(-25 * age)
    )
    track = sum(tone(pitch, times[-1] + 0.5, 0.05 * ("chord" in kind)) for pitch in (220, 277, 330))
    for time in times:
        track[round(time * RATE) :][: len(click)] += 0.7 * click
    song = fh.Scene().sound(track, at=2)
    assert song.beats == pytest.approx(times + 2, abs=1 / 60)
    assert (
        song.pulse(song.beats[2]) == 1
        and song.pulse(song.beats[2] + 0.15) == pytest.approx(0.47, abs=0.01)
        and song.pulse(1) == 0
    )


def test_silence_and_a_steady_note_have_no_pulse():
    silence = fh.Scene().sound(np.zeros(RATE))
    assert (silence.beats, silence.level(0.5), silence.pulse(0.5)) == ((), 0, 0)
    assert len(fh.Scene().sound(tone(50, 4)).beats) <= 1


@pytest.mark.parametrize(
    "pitches", [(220, 277, 330), (110, 139, 165), (131, 156, 196, 233), (440, 445), (523, 659, 784)]
)
@pytest.mark.parametrize("harmonics", [1, 6])
def test_a_held_chord_has_one_beat(pitches, harmonics):
    chord = sum(tone(pitch * n, 4, 0.1 / n) for pitch in pitches for n in range(1, harmonics + 1))
    assert fh.Scene().sound(chord, at=0).beats == pytest.approx([0], abs=0.02)


def test_in_a_loop_the_end_leads_into_the_start():
    scene = fh.Scene(loop=True)
    song = scene.sound(np.append(np.zeros(RATE), tone(500, 1)))
    assert song.level(0) == pytest.approx(song.level(2)) and song.level(0.1) > 0.5


def test_memory_does_not_follow_the_samples():
    peaks = []
    for seconds in (12, 72):
        write_tone(f"{seconds}.wav", seconds)
        tracemalloc.start()
        song = fh.Scene().sound(f"{seconds}.wav")
        assert song.duration == pytest.approx(seconds) and song.level(10) > 0.9 and len(song.beats) <= 1
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def test_bad_sounds_are_refused_with_the_cause():
    scene = moving()
    scene.save("silent.mp4")
    for source, message in [
        ("silent.mp4", "holds no sound"),
        ("no.wav", "does not exist"),
        (np.zeros((2, 99)), r"\(n, 2\)"),
        ([0.0, np.nan], "NaN"),
    ]:
        with pytest.raises(fh.FiddleheadError, match=f"sound: .*{message}"):
            scene.sound(source)
    song = scene.sound(tone(500, 1))
    with pytest.raises(fh.FiddleheadError, match="lower frequency"):
        song.band(150, 20)
    scene.sound(scene.save("own.mp4"))
    before = Path("own.mp4").read_bytes()
    with pytest.raises(fh.FiddleheadError, match="overwritten"):
        scene.save("own.mp4")
    assert Path("own.mp4").read_bytes() == before


def ffmpeg(options):
    subprocess.run([FFMPEG, "-v", "error", "-y", *options.split()], check=True)


def saved_with(name, way):
    scene = moving(2, fps=2)
    if way == "sound":
        scene.sound(name, at=0)
    return scene.save("out.mov", audio=name if way == "audio" else None)


@pytest.mark.parametrize("way", ["sound", "audio"])
@pytest.mark.parametrize(
    ("name", "pictures_at", "timestamps", "beep"),
    [
        ("a.mp4", 0, "PTS+0.5/TB", 1),
        ("a.webm", 5, "PTS+5.5/TB", 1),
        ("a.mkv", 0.04, "PTS", 0.46),  # a codec's padding, which the clip leaves out too
        ("a.mp4", 0.4, "PTS", 0.5),
        ("a.mkv", 0, "PTS+gte(T\\,0.2)*0.7/TB", 1.2),
    ],
)
def test_a_movies_sound_keeps_to_its_timestamps(name, pictures_at, timestamps, beep, way):
    flash = f"color=s=16x16:r=50:d=1.5,negate=enable=gte(t\\,{beep - pictures_at * (pictures_at == 0.4)})"
    sources = f"-f lavfi -i {flash} -f lavfi -i aevalsrc=gte(t\\,0.5)*sin(880*2*PI*t)/2:d=1:s=48000:c=stereo"
    shifts = f"-vf setpts=PTS+{pictures_at}/TB -fps_mode passthrough -af asetpts={timestamps}"
    ffmpeg(f"{sources} {shifts} {'-c:a flac' * name.endswith('mkv')} {name}")
    assert np.argmax(np.abs(heard(saved_with(name, way))) > 0.2) / RATE == pytest.approx(beep, abs=0.003)
    scene = fh.Scene((8, 8))
    scene.add(fh.Clip(name))
    assert [scene.frame(beep + shift)[4, 4, 0] > 128 for shift in (-0.01, 0.01)] == [False, True]


PLAYLISTS = {
    "concat": "ffconcat version 1.0\nfile other.mp3\n",
    "hls": "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nother.mp3\n#EXT-X-ENDLIST\n",
}


@pytest.mark.parametrize(("name", "kind"), [("a.wav", "concat"), ("a.mp4", "concat"), ("a.m3u8", "hls")])
def test_a_list_of_other_files_is_refused(name, kind):
    write_tone("other.mp3", 1)
    Path(name).write_text(PLAYLISTS[kind])
    for way in ("sound", "audio"):
        with pytest.raises(fh.FiddleheadError, match=f"{way}: .*list of other files"):
            saved_with(name, way)
    with pytest.raises(fh.FiddleheadError, match="not an MP4"):
        fh.Clip(name)


@pytest.mark.parametrize("fate", ["changed", "deleted"])
def test_a_sound_that_is_gone_is_not_left_out_in_silence(fate):
    write_tone("song.wav", 1)
    scene = moving(fps=2)
    song = scene.sound("song.wav")
    Path("song.wav").unlink()
    if fate == "changed":
        write_tone("song.wav", 2)
        assert scene.sound("song.wav").duration == 2
    for use in (lambda: scene.save("a.mp4"), lambda: song.beats, lambda: song.level(0)):
        with pytest.raises(fh.RenderError, match=f"'song.wav' has been {fate}"):
            use()
    assert {path.name for path in Path().iterdir()} <= {"song.wav"}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs a device that is always full")
def test_a_full_disk_under_the_mix_is_named():
    scene = moving()
    scene.sound(tone(500, 1))
    Path("mix.wav").symlink_to("/dev/full")
    with pytest.raises(fh.RenderError, match="No space left"):
        mix(film_of(scene).graph.cues, 1, Path())


def test_the_mix_is_not_mapped_into_memory_where_a_full_disk_would_be_a_bus_error(monkeypatch):
    scene = moving()
    scene.sound(tone(500, 1), at=0)
    monkeypatch.delattr("mmap.mmap")
    assert amplitude(heard(mix(film_of(scene).graph.cues, 1, Path())), 0.5, 500) == pytest.approx(0.4, abs=0.01)


def test_each_part_of_a_film_keeps_its_sounds_which_cross_fade_and_stop_with_it():
    first, second, third, inset = moving(2), moving(2), moving(1), moving(0.5)
    first.sound(tone(500, 9), at=0)
    second.sound(tone(1000, 9), at=-1)
    inset.sound(tone(2000, 9), at=0)
    film = fh.join(first, fh.Fade(1), second, third)
    film.wait(3.25)
    film.add(inset)
    samples = heard(film.save("film.mov"))
    starts = (0.5, 1.4, 2.5, 3.02, 3.4, 3.78)
    found = [[amplitude(samples, start, frequency) for frequency in (500, 1000, 2000)] for start in starts]
    expected = [(0.4, 0, 0), (0.283, 0.283, 0), (0, 0.4, 0), (0, 0, 0), (0, 0, 0.4), (0, 0, 0)]
    assert np.array(found) == pytest.approx(np.array(expected), abs=0.01)
