import enum
import itertools
import random
from pathlib import Path

import jedi
import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.plugin.registry import registry
from fiddlehead.testing import CHECKS, check_frame, check_generator
from pictures import still

BUILT_IN = {
    offer.name: offer.value for offer in registry().offers("generators") if offer.plugin.distribution == "fiddlehead"
}


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_built_ins_conform(name):
    drawing = b'<svg viewBox="0 0 6 4"><circle cx="3" cy="2" r="1.5" fill="gold"/></svg>'
    with_sources = {"image": fh.Image(np.ones((4, 6, 3))), "svg": fh.SVG(drawing)}
    assert check_generator(with_sources.get(name, BUILT_IN[name])) is None


class Dot(fh.Generator):
    size: float = fh.param(0.5, ge=0, le=1)

    def bounds(self):
        return fh.Box(-1, -1, 1, 1)

    def radius(self, canvas):
        return self.size

    def draw(self, canvas):
        canvas.circle((0, 0), self.radius(canvas), fill="white")


class Unseeded(Dot):
    def radius(self, canvas):
        return random.uniform(0.1, 1)


class Counting(Dot):
    def radius(self, canvas):
        return 0.5 + 0.1 * next(vars(self).setdefault("frames", itertools.count()))


class Spilling(Dot):
    def radius(self, canvas):
        return 1.5


class InPixels(Dot):
    def radius(self, canvas):
        return 40 * canvas.pixel_size


class Forgetful(Dot):
    def __setstate__(self, state):
        super().__setstate__(state | {"size": 0.2})


class Dividing(Dot):
    def radius(self, canvas):
        return 0.25 / self.size


class Gappy(Dot):
    def radius(self, canvas):
        return {0: 0.1, 0.5: 0.5, 1: 1}[self.size]


@pytest.mark.parametrize(
    ("check", "faulty"),
    list(zip(CHECKS, [Unseeded, Counting, Spilling, InPixels, Forgetful, Dividing, Gappy], strict=True)),
)
def test_each_check_catches_its_fault(check, faulty):
    check_generator(Dot, check)
    with pytest.raises(AssertionError, match=f"\n{check}: "):
        check_generator(faulty, check)


def test_reference_frames(monkeypatch):
    with pytest.raises(AssertionError, match="no reference frame"):
        check_frame(still(Dot()), "frames/dot.png")
    monkeypatch.setenv("FIDDLEHEAD_UPDATE_FRAMES", "1")
    check_frame(still(Dot()), "frames/dot.png")
    monkeypatch.delenv("FIDDLEHEAD_UPDATE_FRAMES")
    check_frame(still(Dot()), "frames/dot.png")
    with pytest.raises(AssertionError, match="mean error"):
        check_frame(still(Dot(0.6)), "frames/dot.png")
    assert Path("frames/dot.actual.png").exists()


def test_any_annotation_makes_a_parameter():
    class Side(enum.Enum):
        LEFT, RIGHT = "left", "right"

    class Mixed(Dot):
        side: Side = Side.LEFT
        levels: list[float] = fh.param([0, 1])
        table: dict[str, int] = fh.param({})

    scene = fh.Scene((16, 16))
    node = scene.add(Mixed(side="right", levels="2,4"))
    scene.play(node.to(levels=np.array([4, 8]), table={"a": "1"}))
    assert (node.at(0.5).side, node.at(0.5).levels, node.at(1).table) == (Side.RIGHT, [3, 6], {"a": 1})
    assert scene.frame(0.5)[8, 8].tolist() == [255] * 4


def test_generators_are_immutable_and_mistakes_in_a_class_are_named():
    with pytest.raises(fh.FiddleheadError, match="immutable"):
        Dot().size = 1
    with pytest.raises(fh.FiddleheadError, match="'turns' needs a type"):
        type("Untyped", (fh.Generator,), {"turns": fh.param(1)})


def test_an_editor_completes_parameters():
    script = jedi.Script(
        "from fiddlehead_tree import PythagorasTree\nPythagorasTree(", environment=jedi.InterpreterEnvironment()
    )
    assert {"depth=", "randomize="} <= {completion.name for completion in script.complete()}
