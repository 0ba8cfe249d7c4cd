"""Runs ffmpeg. We own the process, because imageio's writers resize pictures and hide failures."""

import contextlib
import functools
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, ClassVar, Self

from fiddlehead.errors import FiddleheadError, RenderError, describe
from fiddlehead.export.exporter import Exporter
from fiddlehead.kernels import Array

QUIET = ["-hide_banner", "-nostdin", "-loglevel", "error"]


def url(path: Path) -> str:
    """A path that ffmpeg cannot take for a protocol or an option."""
    return f"file:{path.absolute()}"


def executable(encoder: str) -> str:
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
        raise RuntimeError(f"{program} ended with status {listing.returncode}: {_last_words(listing.stderr)}")
    return listing.stdout.decode(errors="replace").split()


def _last_words(log: bytes) -> str:
    lines = [line.strip() for line in log.decode(errors="replace").splitlines() if line.strip()]
    return "; ".join(dict.fromkeys(lines[:1] + lines[-2:])) or "it gave no reason"


class FfmpegExporter(Exporter):
    """Streams raw frames to ffmpeg."""

    encoder: ClassVar[str]
    audio_options: ClassVar[tuple[str, ...]] = ()
    pixel_format = "rgba"

    def options(self) -> list[str]:
        """ffmpeg's output options, after the encoder's name."""
        raise NotImplementedError

    def coded_size(self) -> tuple[int, int]:
        return self.output.size

    def __enter__(self) -> Self:
        output, program = self.output, executable(self.encoder)
        size = "{}x{}".format(*self.coded_size())
        inputs = [
            "-f",
            "rawvideo",
            "-pix_fmt",
            self.pixel_format,
            "-s",
            size,
            "-framerate",
            str(output.fps),
            "-i",
            "pipe:0",
        ]
        maps = ["-map", "0:v"]
        if output.audio:
            trial = [
                program,
                *QUIET,
                "-i",
                url(output.audio),
                "-map",
                "0:a:0",
                "-t",
                "0.1",
                "-f",
                "null",
                "-",
            ]
            if subprocess.run(trial, capture_output=True).returncode:
                raise FiddleheadError(f"audio: {output.audio} holds no sound that can be read")
            inputs += ["-i", url(output.audio)]
            # Cut or padded with silence to the picture's length, which sound never changes.
            span = f"apad,atrim=start={output.start}:duration={float(output.frames / output.fps)},asetpts=N/SR/TB"
            maps += ["-map", "1:a:0", "-af", span, "-map_chapters", "-1", *self.audio_options]
        if output.recipe:
            tags = output.path.with_name("tags.txt")
            escaped = "".join(f"\\{c}" if c in "=;#\\\n" else c for c in output.recipe)
            tags.write_text(f";FFMETADATA1\ncomment={escaped}\n")
            inputs += ["-f", "ffmetadata", "-i", url(tags)]
        maps += ["-map_metadata", str(inputs.count("-i") - 1 if output.recipe else -1)]
        command = [
            program,
            *QUIET,
            "-xerror",
            *inputs,
            *maps,
            "-c:v",
            self.encoder,
            *self.options(),
            "-y",
            url(output.path),
        ]
        self._log = tempfile.TemporaryFile()  # a pipe could fill up and stall the encoder
        # In a session of its own, Ctrl-C reaches only us, and we decide what becomes of it.
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=self._log, stderr=self._log, start_new_session=True
        )
        assert self._process.stdin
        self._pipe = self._process.stdin
        if sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):  # fewer trips between the two processes
                fcntl.fcntl(self._pipe, fcntl.F_SETPIPE_SZ, 2**20)
        return self

    def write(self, frame: Array) -> None:
        self.send(frame)

    def send(self, data: Array) -> None:
        try:
            self._pipe.write(data.data)
        except OSError:
            raise self._failure() from None

    def finish(self) -> None:
        try:
            self._pipe.close()
        except OSError:
            raise self._failure() from None
        if self._process.wait():
            raise self._failure()

    def _failure(self) -> RenderError:
        status = self._process.wait()
        self._log.seek(0)
        how = f"was killed ({signal.strsignal(-status)})" if status < 0 else f"stopped with status {status}"
        return RenderError(f"the encoder, ffmpeg, {how}: {_last_words(self._log.read())}")

    def __exit__(self, *_: Any) -> None:
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._pipe.close()
        self._log.close()
