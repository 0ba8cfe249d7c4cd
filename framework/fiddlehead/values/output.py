"""A picture's size, a frame rate and a file's size, read the way people type them."""

import re
from fractions import Fraction
from typing import Any

from fiddlehead import limits
from fiddlehead.errors import FiddleheadError, shown, unknown
from fiddlehead.values.numbers import exact, named, plain, whole

_SIZES = {
    "360p": (640, 360),
    "480p": (854, 480),
    "720p": (1280, 720),
    "1080p": (1920, 1080),
    "1440p": (2560, 1440),
    "4k": (3840, 2160),
    "8k": (7680, 4320),
    "square": (1080, 1080),
    "portrait": (1080, 1920),
}


def picture_size(value: Any) -> tuple[int, int]:
    """(width, height) from a pair, '1920x1080' or a name such as '4k'."""
    sides = plain(value)
    if isinstance(sides, str):
        sides = _SIZES.get(sides.strip().lower()) or re.split(r"[xX×*,]", sides.strip("() "))
    if not isinstance(sides, tuple | list) or len(sides) != 2:
        raise unknown("size", value, ["WIDTHxHEIGHT", *_SIZES])
    width, height = (named("size", whole, side) for side in sides)
    if width < 1 or height < 1:
        raise FiddleheadError(f"size {width}×{height} must be at least 1×1")
    limits.check(max(width, height), limits.PICTURE_SIDE, "pixels along a picture's side")
    limits.check(width * height, limits.PICTURE_PIXELS, "pixels in a picture")
    return width, height


def frame_rate(value: Any) -> Fraction:
    """Frames a second. The rounded television rates, such as 29.97, mean their exact values."""
    rate: Fraction = named("fps", exact, value)
    if rate < Fraction(1, 1000):
        raise FiddleheadError(f"fps={shown(float(rate))} must be at least 0.001")
    limits.check(rate.__ceil__(), limits.FPS, "frames a second")
    for nominal in (24, 30, 60, 120):
        if abs(rate - Fraction(nominal * 1000, 1001)) < 0.005:
            return Fraction(nominal * 1000, 1001)
    return rate.limit_denominator(10_000)


def byte_count(value: Any) -> int:
    """A file size such as '5MB' (millions of bytes) or '5MiB'."""
    amount, factor = value, 1
    if isinstance(value, str) and (match := re.fullmatch(r"(.*?)\s*([kmg]?)(i?)b?", value.strip().lower())):
        amount, factor = match[1], (1024 if match[3] else 1000) ** " kmg".index(match[2] or " ")
    size = int(named("max_size", exact, amount) * factor)
    if size < 1:
        raise FiddleheadError(f"max_size={shown(value)} must be above 0")
    return size
