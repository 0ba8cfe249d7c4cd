"""One export, from the checks before the first frame to the rename after the last."""

import contextlib
import dataclasses
import functools
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from fiddlehead.errors import FiddleheadError, RenderError, describe, notice, printable
from fiddlehead.evaluate import contents
from fiddlehead.export import data, marks
from fiddlehead.export.budget import Attempt
from fiddlehead.export.delivery import Delivery, deliver
from fiddlehead.export.encoding import Encoding
from fiddlehead.export.exporter import Output
from fiddlehead.export.frames import blaming_output, frame_of, frames_of, resized
from fiddlehead.export.options import Plan
from fiddlehead.export.progress import Report, progress_bar
from fiddlehead.export.seam import check_seam
from fiddlehead.export.still.stills import PixelStill
from fiddlehead.export.vector.svg import holds_pixels
from fiddlehead.export.video.video import Video
from fiddlehead.farm.cluster import Cluster
from fiddlehead.farm.journal import Journal
from fiddlehead.farm.stream import Still, Stream
from fiddlehead.farm.task import Frame
from fiddlehead.farm.workers import Workers
from fiddlehead.identity import inputs
from fiddlehead.kernels import Array
from fiddlehead.media.sound.mixing import Cue, mix
from fiddlehead.media.sound.recording import RATE, Recording
from fiddlehead.render.vector import draw_page

if TYPE_CHECKING:
    from fiddlehead.export.chunks.movie import Reuse


class Job:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.target, self.numbers = plan, plan.target, plan.numbers
        self._files_read: set[str] = set()
        self.reuse: Reuse | None = None  # of a video's chunks, once it has been written
        self.output = Output(
            path=plan.target.path,
            size=plan.film.size,
            fps=plan.film.fps,
            frames=len(plan.numbers),
            transparent=plan.film.transparent,
            quality=plan.quality,
            audio=plan.audio,
            start=plan.time(plan.numbers[0]),
            recipe=plan.recipe,
            page=plan.film.sizing.page,
            pens=plan.pens,
            chapters=marks.chapters(plan),
            subtitles=marks.subtitles(plan),
        )

    def run(self, report: Report | None) -> None:
        self._refuse_to_replace_a_source()
        if self.plan.film.loop and len(self.numbers) > 1:
            check_seam(self.plan.film)
        with contextlib.ExitStack() as stack:
            stack.enter_context(inputs.watching(self._files_read))
            journal, complete = Journal(self.target.path, self.plan.resume, keep=len(self.numbers) > 1), False
            stack.callback(lambda: journal.close(complete))
            self.target.prepare(scratch := journal.scratch())
            workers = self._start_workers()
            if workers:
                stack.callback(workers.close)
            is_lone_still = len(self.numbers) == 1 and not workers and not issubclass(self.target.exporter, Video)
            self._stream = Still() if is_lone_still else Stream(journal, workers)
            self._report = stack.enter_context(progress_bar(self.target.path.name, report))
            suffix = self.target.exporter.suffixes[0]
            try:
                self._mix_sounds(scratch)
                if self.target.numbered:
                    self._write_sequence(scratch, suffix)
                else:
                    self._write_within_budget(draft := scratch / f"output{suffix}")
                    with draft.open("rb+") as file:
                        os.fsync(file.fileno())
                    self._deliver([Delivery(draft, self.target.path)])
            except OSError as error:
                raise RenderError(f"cannot write {self.target.path}: {describe(error)}") from None
            complete = True
        if self.target.numbered:
            self._tell_of_other_frames()

    def _refuse_to_replace_a_source(self) -> None:
        sources = [*contents.sources(self.plan.film), *inputs.scripts(), str(self.plan.audio or "")]
        if paths := self.target.paths_among(filter(None, sources), self.numbers):
            name = printable(min(paths).name)
            raise FiddleheadError(f"{name} would be overwritten, but the render reads it; write to another name")

    def _mix_sounds(self, scratch: Path) -> None:
        cues = contents.cues(self.plan.film)
        if cues and self.target.exporter.audio:
            cues += [Cue(Recording(self.plan.audio, RATE), at=0)] if self.plan.audio else []
            seconds = max(self.plan.film.duration, float(self.numbers.stop / self.output.fps))
            self.output = dataclasses.replace(self.output, audio=mix(cues, seconds, scratch))

    def _start_workers(self) -> Cluster | Workers | None:
        if self.plan.scheduler:
            return Cluster(self.plan.scheduler)
        return Workers(self.plan.workers) if self.plan.workers and self.plan.workers > 1 else None

    def _write_sequence(self, scratch: Path, suffix: str) -> None:
        frames = frames_of(self.plan, self.numbers)
        files, pictures = self._files(frames), self._stream.pictures(frames)
        for done, number in enumerate(self.numbers, 1):
            path = scratch / f"{number}{suffix}"
            if files:
                path.write_bytes(next(files))
            else:
                output = dataclasses.replace(self.output, path=path, frames=1)
                self._write(output, self.plan._replace(numbers=range(number, number + 1)), pictures)
            self._report(done, len(self.numbers))
        self._deliver(Delivery(scratch / f"{each}{suffix}", self.target.numbered_path(each)) for each in self.numbers)

    def _files(self, frames: Iterable[Frame]) -> Iterator[bytes] | None:
        """A sequence's files, if they can be made wherever their frames are drawn."""
        kind, output = self.target.exporter, self.output
        if not (issubclass(kind, PixelStill) and isinstance(self._stream, Stream)):
            return None
        encoding = Encoding(output.size, output.fps, output.transparent, output.quality, output.recipe, output.page)
        return self._stream.files(frames, functools.partial(encoding.still, kind), repr((kind.name, encoding)))

    def _deliver(self, deliveries: Iterable[Delivery]) -> None:
        """A generator or a driven value may have read a file only as a frame needed it."""
        deliver(deliveries, self.target.paths_among(list(self._files_read), self.numbers))

    def _tell_of_other_frames(self) -> None:
        """Whatever reads the sequence would take them for a part of it."""
        with contextlib.suppress(OSError):  # a folder that can be written but not listed
            others = [number for number in self.target.frames_on_disk() if number not in self.numbers]
            if others:
                ends = dict.fromkeys(self.target.numbered_path(number).name for number in (others[0], others[-1]))
                notice(
                    f"{self.target.path.name} also matches files that this render did not write "
                    f"({len(others):,} of them: {' … '.join(ends)}); nothing was deleted"
                )

    def _write_within_budget(self, path: Path) -> None:
        count, seconds = len(self.numbers), float(len(self.numbers) / self.output.fps)
        first = attempt = Attempt(self.output.size, count, self.output.quality)
        while True:
            plan = self.plan.thinned(attempt.frames)
            rate = self.output.fps * attempt.frames / count
            self._write_file(dataclasses.replace(self.output, path=path, fps=rate, **attempt._asdict()), plan)
            size = path.stat().st_size
            if self.plan.max_size is None or size <= self.plan.max_size:
                break
            cheaper = (
                attempt.cheaper(self.plan.max_size / size, seconds, first.size)
                if self.target.exporter.kind in ("movie", "still")
                else None
            )
            if cheaper is None:
                raise FiddleheadError(
                    f"max_size: {self.plan.max_size:,} bytes is too few; the smallest try took {size:,}"
                )
            attempt = cheaper
            path.unlink()
        if attempt != first:
            notice(f"to fit in {self.plan.max_size:,} bytes, lowered the {attempt.losses(first, seconds)}")

    def _write_file(self, output: Output, plan: Plan) -> None:
        kind = self.target.exporter
        if issubclass(kind, Video) and isinstance(self._stream, Stream):
            from fiddlehead.export.chunks.movie import write_movie  # here, so that a still does not wait for it

            self.reuse = write_movie(plan, kind, output, self._stream, self._report)
        else:
            pictures = self._stream.pictures(frames_of(plan, plan.numbers))
            self._write(output, plan, (resized(picture, output.size) for picture in pictures))

    def _write(self, output: Output, plan: Plan, pictures: Iterator[Array]) -> None:
        kind = self.target.exporter
        if kind.kind == "data":
            output = self._for_data(output, plan)
        with contextlib.ExitStack() as stack:
            with blaming_output(plan):
                exporter = kind(output)
                stack.enter_context(exporter)
            for done, number in enumerate(() if kind.kind == "subtitles" else plan.numbers, 1):
                if kind.kind == "vector":
                    request = frame_of(plan, number).request
                    if plan.too_fine and not plan.pens and holds_pixels(request):
                        plan.too_fine.require_pixels("the picture is not all vectors, and ")
                    draw = functools.partial(draw_page, request)
                    with blaming_output(plan, number):
                        exporter.write_vector(draw)
                elif kind.kind == "data":
                    leaves = frame_of(plan, number).request.snapshots[0].root.leaves()
                    with blaming_output(plan):
                        exporter.write_data([leaf.generator for leaf in leaves if leaf.generator])
                else:
                    picture = next(pictures)
                    picture.flags.writeable = False
                    with blaming_output(plan, number):
                        exporter.write(picture)
                if not self.target.numbered:
                    self._report(done, len(plan.numbers))
            with blaming_output(plan):
                exporter.finish()
                stack.close()

    def _for_data(self, output: Output, plan: Plan) -> Output:
        snapshot, has_locations = frame_of(plan, plan.numbers[0]).request.snapshots[0], self.target.exporter.locations
        if lost := data.omissions(plan.film, snapshot, has_locations):
            notice(f"{self.target.path.name} is written without the scene's {'; '.join(lost)}")
        return dataclasses.replace(output, locations=data.locations(snapshot)) if has_locations else output
