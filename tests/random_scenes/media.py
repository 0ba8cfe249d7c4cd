"""Small clips and a sound, each made once for a process."""

import functools
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from pictures import FFMPEG

_FOLDER = tempfile.TemporaryDirectory(prefix="random-scenes-")


@functools.cache
def movie(suffix):
    path = Path(_FOLDER.name, f"clip.{suffix}")
    subprocess.run([FFMPEG, "-v", "error", "-f", "lavfi", "-i", "testsrc=s=48x24:r=10:d=4", path], check=True)
    return path


def song():
    """A drum, twice a second."""
    times = np.arange(2 * 44_100) / 44_100
    return 0.6 * np.sin(2 * np.pi * 80 * times) * np.exp(-8 * (times % 0.5))


LOGO = b"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 10 10">
<linearGradient id="ramp"><stop stop-color="gold"/><stop offset="1" stop-color="tomato"/></linearGradient>
<clipPath id="part"><rect width="8" height="10"/></clipPath>
<g clip-path="url(#part)" opacity="0.8"><circle cx="5" cy="5" r="4" fill="url(#ramp)" stroke="teal"/></g>
<path d="M1 9 Q5 0 9 9" fill="none" stroke="white" transform="skewX(5)"/>
</svg>"""
