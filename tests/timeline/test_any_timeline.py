"""Random timelines, and what must hold for every one of them."""

import contextlib
import math
import random

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead_ifs import IFS
from fiddlehead_julia import Julia
from fiddlehead_tree import PythagorasTree

SEEDS = range(40)
STEPS = 30
GENERATORS = [
    fh.Circle(1, "gold"),
    fh.Circle(0.5, "teal", "white", 40),
    fh.Rect(2, 1, "tomato"),
    fh.Text("Hi"),
    fh.Text("Barnsley fern\nfour maps", size=0.6),
    fh.Line([(0, 0), (1, 2), (3, 0)], stroke_width=50),
    IFS(preset="sierpinski", points=3000, palette="fern"),
    IFS(preset="dragon", points=3000, palette="fern"),
    Julia(max_iter=20, antialias=1),
    PythagorasTree(depth=3),
]
EASES = ["smooth", "linear", "out-back", "in-elastic"]
LEAVE_THE_PAST = {"to", "set", "morph", "fit", "remove", "cycle", "wait", "camera"}


class Script:
    """Takes random steps. Those that the scene refuses, such as two tweens on one value, are skipped."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.scene = fh.Scene((48, 27), camera=fh.Camera((0, 0), 9), loop=self.random.random() < 0.3)
        self.now, self.nodes, self.groups, self.keys = 0, [], [], []
        for _ in range(3):
            self.add()

    def next_kind(self):
        often = ["to", "to", "morph", "keyframes", "set", "cycle"]
        rest = ["add", "group", "wait", "drive", "grow", "fit", "reparent", "remove", "camera"]
        return self.random.choice(often * 2 + rest)

    def take(self, kind):
        with contextlib.suppress(fh.FiddleheadError):
            getattr(self, kind)(self.random.choice(self.nodes + self.groups))

    def point(self):
        return self.random.uniform(-4, 4), self.random.uniform(-3, 3)

    def values_for(self, node):
        """A value's name, and a function that gives random values for it."""
        uniform, choice = self.random.uniform, self.random.choice
        properties = {
            "position": self.point,
            "rotation": lambda: uniform(-200, 200),
            "scale": lambda: uniform(0.5, 2),
            "opacity": lambda: uniform(0.3, 1),
            "glow": lambda: choice([0.0, 0.3, 2.0]),
            "z": lambda: uniform(-1, 1),
        }
        parameters = {
            "radius": lambda: uniform(0.2, 2),
            "width": lambda: uniform(0.5, 3),
            "size": lambda: uniform(0.5, 2),
            "exposure": lambda: uniform(0.5, 2),
            "contrast": lambda: uniform(0.5, 2),
            "palette": lambda: fh.Palette(choice(["fern", "ember", "prism"])),
        }
        own = [each for each in parameters.items() if hasattr(node.at(self.now), each[0])]
        return choice([*properties.items(), *own * 3])

    def play(self, tween):
        seconds = self.random.choice([0.25, 0.5, 1])
        tween = fh.there_and_back(tween) if self.random.random() < 0.15 else tween
        self.scene.play(tween, duration=seconds, ease=self.random.choice(EASES))
        self.now += seconds

    def add(self, _=None):
        choice = self.random.choice
        look = {"blend": choice(["normal", "normal", "add", "multiply"]), "pin": choice([None] * 5 + ["top-left"])}
        self.nodes.append(self.scene.add(choice(GENERATORS), self.point(), parent=choice([None, *self.groups]), **look))

    def group(self, node):
        self.groups.append(self.scene.add(fh.Group(), self.point(), opacity=self.random.choice([1, 0.7])))
        self.scene.reparent(node, self.groups[-1])

    def wait(self, _):
        self.scene.wait(0.5)
        self.now += 0.5

    def to(self, node):
        name, value = self.values_for(node)
        self.play(node.to(**{name: value()}))

    def set(self, node):
        name, value = self.values_for(node)
        node.set(**{name: value()})

    def keyframes(self, node):
        name, value = self.values_for(node)
        first = self.random.uniform(0, self.now + 2)  # never at the instant of a `set`, which would come after it
        keys = {first + 0.37 * n: value() for n in range(self.random.randint(1, 3))}
        self.scene.keyframes(node, self.random.choice(EASES), **{name: keys})
        self.keys += [(node, name, time, value) for time, value in keys.items()]

    def drive(self, node):
        speed = self.random.uniform(1, 9)
        functions = {"rotation": lambda t: 20 * speed * t, "position": lambda t: (math.sin(speed * t), 0)}
        self.scene.drive(node, **dict([self.random.choice(list(functions.items()))]))

    def morph(self, node):
        self.play(node.morph(self.random.choice(GENERATORS), fit=self.random.random() < 0.5))

    def cycle(self, node):
        self.play(node.cycle(self.random.choice([1, 3, 0.4])))

    def grow(self, node):
        self.play(node.grow())

    def fit(self, node):
        node.fit(self.point(), self.random.uniform(1, 5))

    def reparent(self, node):
        self.scene.reparent(node, self.random.choice([None, *self.groups]))

    def remove(self, node):
        self.scene.remove(node)

    def camera(self, _):
        camera = self.scene.camera
        self.play(self.random.choice([camera.to(center=self.point()), camera.zoom(1.3, self.point())]))


def written(seed):
    script = Script(seed)
    for _ in range(STEPS):
        script.take(script.next_kind())
    return script


@pytest.mark.parametrize("seed", SEEDS)
def test_frames_are_the_same_cold_and_after_any_scrubbing(seed):
    scene, order = written(seed).scene, random.Random(seed)
    times = [0, scene.duration, *(order.uniform(0, scene.duration) for _ in range(4))]
    cold = {time: written(seed).scene.frame(time) for time in times}
    for time in [*np.linspace(scene.duration, 0, 12), *order.sample(times * 2, 2 * len(times))]:
        frame = scene.frame(time)
        assert time not in cold or np.array_equal(frame, cold[time]), time


@pytest.mark.parametrize("seed", SEEDS)
def test_every_keyframe_is_hit(seed):
    for node, name, time, value in written(seed).keys:
        assert node.get(name, time) == value, (name, time)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_later_step_changes_no_earlier_frame(seed):
    script = Script(seed)
    for _ in range(STEPS):
        kind = script.next_kind()
        checked = kind in LEAVE_THE_PAST and script.now
        times = [0, 0.37 * script.now, script.now - 0.25, script.now - 1e-4] if checked else []
        before = [script.scene.frame(time) for time in times]
        script.take(kind)
        for time, frame in zip(times, before, strict=True):
            assert np.array_equal(script.scene.frame(time), frame), (kind, time)
