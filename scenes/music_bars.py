"""A flame that takes a new form on each bar of a waltz, and turns faster as the waltz speeds up."""

from itertools import cycle

import numpy as np

import fiddlehead as fh
from fiddlehead_flame import Flame

# The tune. Any other will do in its place: scene.sound("song.ogg", start=30, duration=20).
RATE = 44_100
t = np.arange(14 * RATE) / RATE
beats = np.minimum(1.5 * t + t**2 / 50, 24)  # from 90 to 120 a minute
age, place = beats % 1, (beats % 3).astype(int)
chords = np.array([(0, 3, 7), (-4, 0, 5), (-2, 2, 5), (-2, 3, 7), (-4, 0, 3), (-4, 0, 5), (-1, 2, 7), (0, 3, 7)])
pitches = 2 * np.pi * 220 * 2 ** (chords[(beats // 3).astype(int) % 8].T / 12) * t
bass = (place == 0) * np.sin(pitches[0] / 2 + np.exp(-3 * age) * np.sin(pitches[0] / 2))
keys = np.sin(2 * pitches + np.exp(-6 * age) * np.sin(2 * pitches)).mean(0)
tune = 0.4 * (bass + keys) * np.minimum(80 * age, 1) * (1 - age) ** 2

scene = fh.Scene((1080, 1080), camera=fh.Camera((0, 0), 3.1), effects=[fh.Vignette(0.5)])
song = scene.sound(tune, rate=RATE)
forms = cycle(["iris", "coral", "pinwheel", "lace", "silk", "wreath", "crown", "anemone"])
flame = scene.add(Flame(preset=next(forms)))
scene.drive(flame, rotation=lambda t: 5 * song.rhythm.beat(t), glow=lambda t: 0.2 + 0.5 * song.pulse(t))
for bar in song.rhythm.bars[1:]:
    scene.play(flame.morph(Flame(preset=next(forms)), fit=True), at=bar, duration=0.7, ease="out-quart")
scene.wait_until(song.duration)
