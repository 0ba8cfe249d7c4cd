"""What a movie keeps when it is cut down to a size."""

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.export.budget import Attempt
from pictures import animation, centroid, stage


def reduced(scene, **options):
    """The frames of an APNG in a third of its bytes, and when each appears, in seconds."""
    budget = scene.save("free.apng", quality="standard", **options).stat().st_size // 3
    with pytest.warns(fh.FiddleheadWarning, match="frame rate from 30 fps"):
        frames, lengths, _ = animation(scene.save("tight.apng", quality="standard", max_size=budget, **options))
    return frames, np.cumsum([0, *lengths]) / 1000


@pytest.mark.parametrize(("first", "stop"), [(0, 45), (6, 45), (6, 39)])
def test_fewer_frames_are_at_even_steps_and_on_time(first, stop):
    scene = stage((320, 180), height=9)
    scene.play(scene.add(fh.Circle(), (-6, 0)).to(position=(6, 0)), duration=1.5, ease="linear")
    frames, starts = reduced(scene, frames=(first, stop))
    shown = np.array([(centroid(frame)[0] / frame.shape[1] * 16 - 2) / 8 for frame in frames]) - first / 30
    assert frames[0].shape[1] == pytest.approx(frames[0].shape[0] * 16 / 9, abs=0.5)
    assert np.ptp(np.diff(shown)) < 0.004
    assert starts[-1] == pytest.approx((stop - first) / 30, abs=0.001)
    assert (starts[:-1] - 0.004 < shown).all() and (shown < starts[1:] + 0.004).all()
    assert stop < 45 or shown[-1] == pytest.approx(starts[-1], abs=0.004)


def test_a_loop_with_fewer_frames_is_even_across_its_seam():
    scene = stage((180, 180), loop=True)
    arm = scene.add(fh.Group())
    scene.add(fh.Circle(), (3.5, 0), parent=arm)
    scene.play(arm.to(rotation=360), duration=1.25, ease="linear")
    frames, _ = reduced(scene)
    places = np.array([complex(*(centroid(frame) - len(frame) / 2)) for frame in frames])
    assert np.angle(places / np.roll(places, -1), deg=True) == pytest.approx(360 / len(frames), abs=0.3)


@pytest.mark.parametrize("shape", [(320, 180), (1080, 1920), (600, 338), (101, 75), (500, 500), (2000, 40)])
@pytest.mark.parametrize("share", [0.99, 0.6, 0.1])
def test_the_shape_holds_through_any_number_of_reductions(shape, share):
    attempt = Attempt(shape, 30, "draft")
    while smaller := attempt.cheaper(share, 1, shape):
        short, long = sorted(smaller.size)
        assert long == pytest.approx(short * max(shape) / min(shape), abs=1) and short % 2 == long % 2 == 0
        assert short < min(attempt.size) and np.argmax(smaller.size) == np.argmax(shape)
        attempt = smaller
    assert min(attempt.size) == 16
