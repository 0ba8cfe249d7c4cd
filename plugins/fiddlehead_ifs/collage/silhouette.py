"""A shape as a small grid of coloured cells, which is all that a collage needs of it."""

import base64
import math
import os
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.iteration.kernels import Array

FRAME = (1920, 1080)  # strokes are as wide as they are in a scene that shows the shape alone
ROOM = 1.2  # the frame's size over the shape's, since strokes reach past their bounds
SMALL = 3  # ink that spans less than the frame over this is drawn again, from closer
MOST_CELLS = 250_000
OPAQUE = 255
GROUND_TOLERANCE = 48  # of a channel, from 0 to 255; wide enough for a JPEG's ringing
PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".webp", ".gif", ".bmp", ".tif", ".tiff", ".avif")
_RGBA = 4


class Picture(NamedTuple):
    pixels: Array  # RGBA, in rows from the bottom
    box: fh.Box


class Grid(NamedTuple):
    """Cells in rows from the bottom, cropped to the ink."""

    rgba: bytes  # compressed; a cell is opaque, or all zeros
    columns: int
    box: fh.Box  # around the cells


class Silhouette:
    """Made from a generator, a picture or a file that holds one. It keeps no link to any of them."""

    opens_files = True

    def __init__(self, source: Any) -> None:
        self.grid = _from_json(source) if isinstance(source, dict) else _drawn(_generator(source))

    @property
    def cells(self) -> Array:
        """As [row, column, channel]."""
        return np.frombuffer(zlib.decompress(self.grid.rgba), np.uint8).reshape(-1, self.grid.columns, _RGBA)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Silhouette) and self.grid == other.grid

    def __hash__(self) -> int:
        return hash(self.grid)

    def __repr__(self) -> str:
        return f"<shape of {self.grid.columns} × {len(self.cells)} cells>"

    def to_json(self) -> dict[str, Any]:
        rgba, columns, box = self.grid
        return {"rgba": base64.b64encode(rgba).decode(), "columns": columns, "box": list(box)}


def _from_json(stored: dict[str, Any]) -> Grid:
    try:
        unpacker, packed = zlib.decompressobj(), base64.b64decode(stored["rgba"])
        rgba = unpacker.decompress(packed, _RGBA * MOST_CELLS + 1)
        box = fh.Box(*map(fh.number, stored["box"]))
        columns = int(stored["columns"])
        alpha = np.frombuffer(rgba, np.uint8).reshape(-1, columns, _RGBA)[..., 3]
        if unpacker.eof and alpha.any() and max(alpha.shape) <= max(FRAME) and box.width > 0:
            return Grid(packed, columns, box)
    except (KeyError, TypeError, ValueError, OverflowError, zlib.error):
        pass
    raise fh.FiddleheadError("the stored shape is damaged")


def _generator(source: Any) -> fh.Generator:
    if isinstance(source, str | os.PathLike):
        suffix = Path(source).suffix.lower()
        if isinstance(source, str) and not suffix:
            raise fh.FiddleheadError(
                f"{source!r} is not a file's name with a suffix; for a word, write text={source!r}"
            )
        source = fh.Image(source) if suffix in PICTURE_SUFFIXES else fh.load(source)
    elif isinstance(source, np.ndarray) or hasattr(source, "getpixel"):
        source = fh.Image(source)
    if not isinstance(source, fh.Generator):
        raise fh.FiddleheadError(
            f"it must be a generator, such as fh.Text('A'), or a picture's file, not {type(source).__name__}"
        )
    return source


def _drawn(shape: fh.Generator) -> Grid:
    pixels, box = _ink(shape, fh.Box(*map(float, shape.bounds())))
    if isinstance(shape, fh.Image) and _clear_ground(pixels):
        pixels, box = _cropped(pixels, box)
    elif len(pixels) < FRAME[1] // SMALL and pixels.shape[1] < FRAME[0] // SMALL:
        pixels, box = _ink(shape, box)
    side = _cell_side(*pixels.shape[:2])
    cells, cell = _reduced(pixels, side), side * box.width / pixels.shape[1]
    rows, columns, _ = cells.shape
    return Grid(
        zlib.compress(cells.tobytes()), columns, fh.Box(box.x0, box.y0, box.x0 + columns * cell, box.y0 + rows * cell)
    )


def _ink(shape: fh.Generator, view: fh.Box) -> Picture:
    """What the shape draws in and around a box."""
    (width, height), (x, y) = FRAME, view.center
    pixel = ROOM * max(view.width / width, view.height / height) or 1 / height
    scene = fh.Scene(FRAME, background=None, camera=fh.Camera((x, y), pixel * height))
    scene.add(shape)
    pixels = np.array(scene.frame()[::-1])
    if not pixels[..., 3].any():
        raise fh.FiddleheadError(f"the {shape.name} draws nothing, so there is no shape to fill with copies")
    across, up = pixel * width / 2, pixel * height / 2
    return _cropped(pixels, fh.Box(x - across, y - up, x + across, y + up))


def _cropped(pixels: Array, box: fh.Box) -> Picture:
    rows, columns = (np.flatnonzero(pixels[..., 3].any(axis)).tolist() for axis in (1, 0))
    left, bottom, right, top = columns[0], rows[0], columns[-1] + 1, rows[-1] + 1
    pixel = box.width / pixels.shape[1]
    inked = fh.Box(box.x0 + left * pixel, box.y0 + bottom * pixel, box.x0 + right * pixel, box.y0 + top * pixel)
    return Picture(pixels[bottom:top, left:right], inked)


def _clear_ground(picture: Array) -> bool:
    """Where a picture is opaque, and nine tenths of its border are one colour, clear that colour and return True."""
    inner = picture[2:-2, 2:-2]  # its edge is blended with what lies outside
    if not inner.size or inner[..., 3].min() < OPAQUE:
        return False
    border = np.concatenate([inner[0], inner[-1], inner[:, 0], inner[:, -1]])
    ground = np.sort(border, axis=0)[len(border) // 2].astype(np.int16)

    def is_ground(pixels: Array) -> Array:
        red, green, blue = (np.abs(pixels[..., k] - ground[k : k + 1]) <= GROUND_TOLERANCE for k in range(3))
        return np.asarray(red & green & blue)

    if 10 * is_ground(border).sum() < 9 * len(border) or is_ground(inner).all():
        return False
    picture[is_ground(picture) | (picture[..., 3] < OPAQUE)] = 0
    return True


def _cell_side(rows: int, columns: int) -> int:
    """The fewest pixels along a cell that keep the grid within MOST_CELLS."""
    side = 1
    while math.ceil(rows / side) * math.ceil(columns / side) > MOST_CELLS:
        side += 1
    return side


def _reduced(pixels: Array, side: int) -> Array:
    """A cell is inked if it has a third of the fullest one's alpha, so a faint shape or a hairline counts too."""
    padded = np.pad(pixels, [(0, -len(pixels) % side), (0, -pixels.shape[1] % side), (0, 0)])
    sums = np.zeros((len(padded) // side, padded.shape[1] // side, _RGBA), np.int32)
    for row in range(side):
        for column in range(side):
            part = padded[row::side, column::side].astype(np.int32)
            sums[..., :3] += part[..., :3] * part[..., 3:]
            sums[..., 3] += part[..., 3]
    alpha = sums[..., 3:]
    cells = sums // np.maximum(alpha, 1)
    cells[..., 3] = OPAQUE
    return np.asarray(cells * (3 * alpha >= alpha.max()), np.uint8)
