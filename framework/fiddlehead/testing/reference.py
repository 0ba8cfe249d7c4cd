"""Compares a frame with a stored one."""

import os
from pathlib import Path

import numpy as np
from PIL import Image

from fiddlehead.kernels import Array

UPDATE = "FIDDLEHEAD_UPDATE_FRAMES"


def check_frame(frame: Array, reference: str | os.PathLike[str], tolerance: float = 0.5) -> None:
    """Assert that a frame differs from a PNG by at most `tolerance` levels out of 255, on average.

    With FIDDLEHEAD_UPDATE_FRAMES=1 in the environment, the PNG is written instead. A frame that fails is
    saved beside it, as NAME.actual.png.

    >>> from PIL import Image
    >>> frame = fh.Scene(size=(32, 18)).frame(0)
    >>> Image.fromarray(frame).save("empty.png")
    >>> check_frame(frame, "empty.png")
    """
    __tracebackhide__ = True
    path = Path(reference)
    if os.environ.get(UPDATE):
        path.parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(frame).save(path)
        return
    if not path.exists():
        raise AssertionError(f"there is no reference frame at {path}; run once with {UPDATE}=1 to make it")
    with Image.open(path) as image:
        expected = np.asarray(image.convert("RGBA"))
    if expected.shape != frame.shape:
        problem = f"its shape is {frame.shape}, not {expected.shape}"
    elif (error := np.abs(frame.astype(int) - expected).mean()) > tolerance:
        problem = f"the mean error is {error:.2f}, over {tolerance:g}"
    else:
        return
    Image.fromarray(frame).save(actual := path.with_suffix(".actual.png"))
    raise AssertionError(f"the frame differs from {path}: {problem}. See {actual}; if that is right, set {UPDATE}=1")
