"""Makes small pictures, and reads real files back."""

import subprocess
from pathlib import Path

import imageio_ffmpeg
import numpy as np
from PIL import Image, ImageSequence

import fiddlehead as fh

FFMPEG = imageio_ffmpeg.get_ffmpeg_exe()


def still(generator, size=(160, 90), camera=None, background=None, **properties):
    scene = fh.Scene(size, camera=camera, background=background)
    scene.add(generator, **properties)
    return scene.frame(0)


def stage(size=(100, 100), height=10, **options):
    """A scene with a clear background and a fixed view around the origin."""
    return fh.Scene(size, camera=fh.Camera((0, 0), height), **{"background": None, **options})


def moving(seconds=1, size=(64, 36), **options):
    scene = fh.Scene(size, camera=fh.Camera((0, 0), 6), **options)
    scene.play(scene.add(fh.Circle(), (-3, 0)).to(position=(3, 0)), duration=seconds, ease="linear")
    return scene


def ink(frame):
    return frame[..., 3] / 255


def centroid(frame):
    """(x, y), in pixels from the top left corner."""
    mass = ink(frame)
    return np.array([mass.sum(axis) @ (np.arange(mass.shape[1 - axis]) + 0.5) for axis in (0, 1)]) / mass.sum()


def extent(frame, least=0.1):
    """Left, top, right and bottom of the ink, as shares of the frame."""
    rows, columns = np.nonzero(ink(frame) > least)
    return np.array([columns.min(), rows.min(), columns.max() + 1, rows.max() + 1]) / (frame.shape[1::-1] * 2)


def difference(one, other):
    """Mean difference in levels, as seen over black."""
    seen = [frame[..., :3] * (frame[..., 3:] / 255) for frame in (one, other)]
    return np.abs(seen[0] - seen[1]).mean()


def picture(path):
    with Image.open(path) as image:
        return np.array(image.convert("RGBA"))


def animation(path):
    """Frames, their lengths in milliseconds, and the loop count, as Pillow reads them."""
    with Image.open(path) as image:
        frames = [(np.array(each.convert("RGBA")), each.info["duration"]) for each in ImageSequence.Iterator(image)]
        return [frame for frame, _ in frames], [length for _, length in frames], image.info["loop"]


def probe(path):
    return subprocess.run(
        [FFMPEG, "-hide_banner", "-i", f"file:{Path(path).absolute()}"], capture_output=True, text=True
    ).stderr


def video(path, size):
    """Every frame, decoded as BT.709."""
    decoder = ["-c:v", "libvpx-vp9"] * str(path).endswith(".webm")  # the one that reads alpha
    convert = "scale=in_color_matrix=bt709:flags=accurate_rnd+full_chroma_int,format=rgba"
    command = [FFMPEG, "-v", "error", *decoder, "-i", f"file:{Path(path).absolute()}", "-fps_mode", "passthrough"]
    raw = subprocess.run([*command, "-vf", convert, "-f", "rawvideo", "-"], capture_output=True, check=True).stdout
    return np.frombuffer(raw, np.uint8).reshape(-1, size[1], size[0], 4)


def write_drums(path, seconds):
    drums = f"aevalsrc='sin(500*t)*exp(-30*mod(t,0.5))/2':s=8000:d={seconds}"
    subprocess.run([FFMPEG, "-v", "error", "-f", "lavfi", "-i", drums, f"file:{path}"], check=True)


def write_tone(path, seconds):
    subprocess.run([FFMPEG, "-v", "error", "-f", "lavfi", "-i", f"sine=440:d={seconds}", f"file:{path}"], check=True)
