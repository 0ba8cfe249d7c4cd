"""The time and memory that it takes to fit a rhythm to an hour of music, with the decoding."""

import sys

import imageio_ffmpeg

from measure import Command, peak_megabytes, process, row, run, seconds

# A drum twice a second, over noise that keeps the decoder as busy as real music does.
DRUMS = "aevalsrc='0.6*sin(377*t)*exp(-20*mod(t,0.5))+0.05*random(0)|0.05*random(1)':s=44100:d=10"
GOAL = 20  # seconds


def _fitting(minutes: int) -> Command:
    """It makes an MP3 of that length, and returns the command that fits its rhythm."""
    ffmpeg, name = imageio_ffmpeg.get_ffmpeg_exe(), f"drums-{minutes}.mp3"
    run([ffmpeg, "-y", "-f", "lavfi", "-i", DRUMS, "-b:a", "192k", "drums.mp3"])
    run([ffmpeg, "-y", "-stream_loop", str(6 * minutes - 1), "-i", "drums.mp3", "-c", "copy", name])
    return [
        sys.executable,
        "-c",
        f"import fiddlehead as fh; assert round(fh.Scene().sound({name!r}).rhythm.bpm) == 120",
    ]


def measure() -> None:
    short, long = _fitting(6), _fitting(60)
    taken = process(long)
    row("The rhythm of an hour's MP3", seconds(taken), seconds(GOAL), taken / GOAL, 1, at_most=True)
    few, many = peak_megabytes(short), peak_megabytes(long)
    row("Memory: an hour's rhythm", f"{many:.0f} MB", f"6 minutes {few:.0f} MB", many / few, 2, at_most=True)
