"""A sound's tempo, beats and bars, on music whose times are known because the test makes it."""

import tracemalloc

import numpy as np
import pytest

import fiddlehead as fh

RATE = 16_000
FRAME = 1 / 50
CHORDS = [(220, 262, 330), (175, 220, 262), (196, 247, 294), (165, 208, 247)]
AGE = np.arange(RATE // 4) / RATE
KICK = np.sin(2 * np.pi * 60 * AGE) * np.exp(-22 * AGE)
HISS = np.random.default_rng(0).normal(size=len(AGE))
SNARE, HAT = 0.25 * HISS * np.exp(-30 * AGE), 0.04 * np.diff(HISS, prepend=0) * np.exp(-90 * AGE)


def put(track, time, sound):
    part = track[round(time * RATE) :][: len(sound)]
    part += sound[: len(part)]


def band(beats, meter=4, pickup=0, rests=()):
    """Drums, and a chord for each bar. The last of the times is the end."""
    track = np.zeros(round(beats[-1] * RATE))
    for number, (time, gap) in enumerate(zip(beats, np.diff(beats), strict=False)):
        bar, place = divmod(number - pickup, meter)
        if number not in rests:
            age = np.arange(round(gap * RATE)) / RATE
            chord = sum(np.sin(2 * np.pi * pitch * age) for pitch in CHORDS[bar % 4])
            put(track, time, 0.1 * chord * np.exp(-4 * age) * np.minimum(1, 50 * (gap - age)))
            put(track, time, SNARE if place % 2 or place == meter - 1 else KICK)
            put(track, time + gap / 2, HAT)
    return 0.5 * track


def steady(bpm, count, first=0.0):
    return first + np.arange(count + 1) * 60 / bpm


def rhythm_of(track, **options):
    return fh.Scene().sound(track, rate=RATE, **options).rhythm


@pytest.mark.parametrize("bpm", [88, 97.3, 120, 151])
@pytest.mark.parametrize(("meter", "pickup"), [(4, 0), (4, 1), (4, 2), (3, 0), (3, 2)])
def test_tempo_beats_and_bars(bpm, meter, pickup):
    beats = steady(bpm, 36, first=0.7)
    rhythm = rhythm_of(band(beats, meter, pickup), at=2)
    assert rhythm and rhythm.bpm == pytest.approx(bpm, rel=0.002)
    assert rhythm.beats == pytest.approx(2 + beats[:-1], abs=FRAME)
    assert rhythm.bars == rhythm.beats[pickup::meter]


@pytest.mark.parametrize(
    "tempos", [np.linspace(95, 140, 96), 110 + 10 * np.sin(np.arange(96) / 8), np.repeat([104, 128], 48)]
)
def test_it_follows_a_tempo_that_changes(tempos):
    beats = np.cumsum([0, *60 / tempos])
    rhythm = rhythm_of(band(beats))
    assert rhythm.beats == pytest.approx(beats[:-1], abs=2 * FRAME)
    assert rhythm.bars == rhythm.beats[::4] and tempos.min() - 1 < rhythm.bpm < tempos.max() + 1


@pytest.mark.parametrize("bpm", [50, 66, 120, 165])
def test_a_metronome_has_its_own_tempo_and_bars_of_four_from_its_first_click(bpm):
    track, beats = np.zeros(round(24 * 60 / bpm * RATE)), steady(bpm, 24)[:-1]
    for time in beats:
        put(track, time, SNARE)
    rhythm = rhythm_of(track)
    assert rhythm.beats == pytest.approx(beats, abs=FRAME) and rhythm.bars == rhythm.beats[::4]


def test_the_beat_goes_on_through_a_rest_but_not_into_the_silence_around():
    beats = steady(110, 48, first=5)
    rhythm = rhythm_of(np.pad(band(beats, rests={9, *range(20, 28)}), (0, 5 * RATE)))
    assert rhythm.beats == pytest.approx(beats[:-1], abs=2 * FRAME)
    assert rhythm.bars == rhythm.beats[::4]


def test_the_bars_recover_from_one_that_is_short():
    first, second = steady(120, 38), steady(120, 32)
    rhythm = rhythm_of(np.append(band(first), band(second)))
    assert rhythm.bars[:8] + rhythm.bars[-8:] == pytest.approx([*first[:32:4], *19 + second[:32:4]], abs=FRAME)


def test_neither_volume_nor_opposite_sides_matter():
    track = band(steady(120, 24))
    assert rhythm_of(1e-4 * np.column_stack([track, -track])).beats == pytest.approx(rhythm_of(track).beats, abs=0.005)


@pytest.mark.parametrize("at", [3, -2.2])
def test_beat_counts_smoothly_and_keeps_its_pace_past_the_ends(at):
    rhythm = rhythm_of(band(steady(97, 24)), at=at)
    assert [rhythm.beat(time) for time in rhythm.beats] == list(range(len(rhythm.beats)))
    assert rhythm.beats[0] >= 0
    pace = np.diff([rhythm.beat(time) for time in np.arange(-10, 40, 0.1)]) * 600
    assert pace == pytest.approx(97, rel=0.02)


def test_a_sound_that_ends_before_the_scene_has_no_beats_in_it():
    rhythm = rhythm_of(band(steady(120, 16)), at=-20)
    assert rhythm.beats == rhythm.bars == () and rhythm.beat(1) - rhythm.beat(0) == pytest.approx(2, abs=0.05)


def test_it_follows_the_trim():
    track = np.append(band(steady(90, 24)), band(steady(125, 32)))
    rhythm = rhythm_of(track, at=1, start=16.2, duration=12)
    expected = steady(125, 25, first=0.8)[1:]
    assert rhythm.beats == pytest.approx(expected, abs=FRAME) and rhythm.bars == rhythm.beats[3::4]


@pytest.mark.parametrize(("count", "meter"), [(16, 4), (4, 4), (6, 3), (2, 4)])
@pytest.mark.parametrize("at", [0, 1.5, -1000.1])
def test_it_follows_the_loop_without_drifting(count, meter, at):
    scene, gap = fh.Scene(), 60 / 113
    song = scene.sound(band(steady(113, 24), meter), at, duration=count * gap, loop=True, rate=RATE)
    scene.wait(600.2)
    expected = at + np.arange(4000) * song.duration / count
    assert song.rhythm.bpm == pytest.approx(113, rel=0.002)
    assert song.rhythm.beats == pytest.approx(expected[(expected >= 0) & (expected < 600.2)], abs=FRAME)
    assert set(np.diff([song.rhythm.beat(time) for time in song.rhythm.bars])) == {meter}
    assert at < 0 or song.rhythm.bars[0] == song.rhythm.beats[0]
    assert song.rhythm.beat(5 + 9999 * song.duration) - song.rhythm.beat(5) == pytest.approx(9999 * count)


def drone(seconds, *pitches):
    return sum(np.sin(2 * np.pi * pitch * np.arange(seconds * RATE) / RATE) for pitch in pitches) / 5


def babble(seconds):
    """Like speech: syllables of uneven lengths and pitches, with pauses."""
    random, track, time = np.random.default_rng(1), np.zeros(seconds * RATE), 0
    while time < seconds:
        length, pitch = random.uniform(0.08, 0.35), random.uniform(100, 180)
        voice = drone(length, *pitch * np.arange(1, 9))
        put(track, time, voice * np.hanning(len(voice)) ** 0.3 * random.uniform(0.1, 0.5))
        time += length + random.exponential(0.1)
    return track


WITHOUT_TEMPO = {
    "silence": lambda: np.zeros(10 * RATE),
    "noise": lambda: np.random.default_rng(2).normal(0, 0.1, 30 * RATE),
    "a note": lambda: drone(20, 50),
    "a chord": lambda: drone(30, 110, 139, 165),
    "a throbbing drone": lambda: drone(30, 440, 442),
    "babble": lambda: babble(40),
    "one drum": lambda: KICK,
    "a few samples": lambda: np.ones(40),
}


@pytest.mark.parametrize("kind", WITHOUT_TEMPO)
def test_no_tempo_is_made_up(kind):
    rhythm = rhythm_of(WITHOUT_TEMPO[kind]())
    assert rhythm.bpm is None and not rhythm and "no steady tempo" in repr(rhythm)
    for use in (lambda: rhythm.beats, lambda: rhythm.bars, lambda: rhythm.beat(1)):
        with pytest.raises(fh.FiddleheadError, match="no steady tempo was found in the samples"):
            use()


@pytest.mark.parametrize("kind", ["silence", "noise", "a chord", "babble"])
def test_looping_makes_no_tempo(kind):
    assert rhythm_of(WITHOUT_TEMPO[kind](), start=1, duration=3, loop=True).bpm is None


def test_memory_does_not_follow_the_samples():
    peaks, bar = [], band(steady(120, 16))
    for repeats in (2, 16):
        song = fh.Scene().sound(np.tile(bar, repeats), rate=RATE)
        tracemalloc.start()
        assert len(song.rhythm.bars) == 4 * repeats
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]
