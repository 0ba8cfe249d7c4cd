"""Finds the ffmpeg program, and reads what it says."""

import functools
import subprocess
from pathlib import Path

from fiddlehead.errors import RenderError, describe

QUIET = ["-hide_banner", "-nostdin", "-loglevel", "error"]
# Integer samples hold no NaN for an encoder to reject, and RF64 lifts WAV's limit of 4 GiB.
PLAIN_SAMPLES = ["-c:a", "pcm_s24le", "-rf64", "auto", "-f", "wav"]


def url(path: Path) -> str:
    """A path that ffmpeg cannot take for a protocol or an option."""
    return f"file:{path.absolute()}"


def executable(encoder: str) -> str:
    """The path of ffmpeg, once it is known to run and to have this encoder."""
    import imageio_ffmpeg

    try:
        program: str = imageio_ffmpeg.get_ffmpeg_exe()
        encoders = _encoders(program)
    except (RuntimeError, OSError) as error:
        raise RenderError(f"the encoder, ffmpeg, cannot be run: {describe(error)}") from None
    if encoder not in encoders:
        raise RenderError(f"this ffmpeg ({program}) lacks the {encoder} encoder")
    return program


@functools.cache
def _encoders(program: str) -> list[str]:
    listing = subprocess.run([program, *QUIET, "-encoders"], capture_output=True, stdin=subprocess.DEVNULL)
    if listing.returncode:
        raise RuntimeError(f"{program} ended with status {listing.returncode}: {reason(listing.stderr)}")
    return listing.stdout.decode(errors="replace").split()


def reason(log: bytes) -> str:
    """The log's first line and its last two, without repeats."""
    lines = [line.strip() for line in log.decode(errors="replace").splitlines() if line.strip()]
    return "; ".join(dict.fromkeys(lines[:1] + lines[-2:])) or "it gave no reason"
