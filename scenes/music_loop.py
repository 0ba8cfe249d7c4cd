"""A vertical, seamless visual for a tune that the script synthesises."""

import numpy as np

import fiddlehead as fh
from fiddlehead_julia import Julia, circle

RATE, BEAT, BEATS = 44_100, 0.5, 16
t = np.arange(int(RATE * BEAT * BEATS)) / RATE
in_beat, in_note = t % BEAT, t % (BEAT / 2)
roots = np.array([0, -4, -9, -2])[(t // (4 * BEAT)).astype(int)]  # in semitones from A
steps = np.array([0, 7, 12, 19, 24, 19, 12, 7])[(t // (BEAT / 2)).astype(int) % 8]
kick = np.sin(2 * np.pi * (48 * in_beat + 4 * (1 - np.exp(-35 * in_beat)))) * np.exp(-11 * in_beat)
pitch = 2 * np.pi * 220 * 2 ** ((roots + steps) / 12) * in_note
pluck = (
    np.sin(pitch + 1.5 * np.exp(-9 * in_note) * np.sin(2 * pitch)) * np.sin(np.pi * (in_note / BEAT * 2) ** 0.35) ** 2
)

scene = fh.Scene("portrait", camera=fh.Camera((0, 0), 8), loop=True, effects=[fh.Vignette(0.7)])
song = scene.sound(0.6 * kick + 0.2 * pluck, rate=RATE)
bass, treble = song.band(20, 150), song.band(600, 6000, release=0.12)

lace = Julia(fill_frame=True, relief=0.5, max_iter=300, antialias=2)
julia = scene.add(lace, effects=[fh.Kaleidoscope(6)])
ring = scene.add(fh.Circle(fill=None, stroke="#fff3d0", stroke_width=12), trail=0.08, glow=1, blend="screen")
scene.drive(julia, scale=lambda t: 4.6 + 0.25 * bass(t), contrast=lambda t: 1.1 + 0.3 * treble(t))
scene.drive(ring, radius=lambda t: 9 * (t % BEAT), opacity=lambda t: song.pulse(t, attack=0, release=0.15))
scene.drive(julia, rotation=lambda t: 30 * np.sin(2 * np.pi * t / song.duration))
scene.play(julia.along(c=circle(0.01, -0.79 + 0.16j)), duration=song.duration)
