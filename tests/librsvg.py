"""Compares `fh.SVG` with librsvg, which some builds of ffmpeg hold."""

import functools
import subprocess

import numpy as np
import pytest

import fiddlehead as fh
from pictures import FFMPEG

SIDE = 200
GRAY = 128


@functools.cache
def _is_present():
    return " librsvg " in subprocess.run([FFMPEG, "-decoders"], capture_output=True, text=True).stdout


def svg(body, attributes='viewBox="0 0 100 100"'):
    namespaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f"<svg {namespaces} {attributes}>{body}</svg>".encode()


def drawn(shape, size=(100, 100), background=(GRAY, GRAY, GRAY)):
    """Its view box, filling the frame."""
    scene = fh.Scene(size, camera=fh.Camera((0, 0), shape.height), background=background)
    scene.add(shape, scale=(size[0] / size[1] * shape.height / shape.bounds().width, 1))
    return scene.frame(0)[..., :3].astype(int)


def reference(path, size):
    if not _is_present():
        pytest.skip("this ffmpeg has no librsvg")
    sizing = ["-width", str(size[0]), "-height", str(size[1]), "-keep_ar", "0"]
    command = [FFMPEG, "-v", "error", *sizing, "-i", str(path), "-f", "rawvideo", "-pix_fmt", "rgba", "-"]
    pixels = np.frombuffer(subprocess.run(command, capture_output=True, check=True).stdout, np.uint8)
    pixels = pixels.reshape(size[1], size[0], 4)
    return pixels[..., :3] + GRAY * (1 - pixels[..., 3:] / 255)  # ffmpeg leaves the colours premultiplied


def alike(one, other):
    """Under 0.3% of the pixels differ by more than 40 levels, and the mean difference is under 2."""
    difference = np.abs(one - other).max(2)
    return (difference > 40).mean() < 0.003 and difference.mean() < 2


def matches(path):
    shape = fh.load(path)
    aspect = shape.bounds().width
    # Of the sizes near SIDE, the one with the truest shape, since ffmpeg would leave a margin where we stretch.
    sizes = [(round(side * min(aspect, 1)), round(side / max(aspect, 1))) for side in range(SIDE, 2 * SIDE)]
    size = min(sizes, key=lambda each: round(abs(each[0] / each[1] / aspect - 1), 4))
    return alike(drawn(shape, size), reference(path, size))
