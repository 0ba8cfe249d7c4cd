"""A preview's state: the scene, the frame being drawn, and the export under way."""

import itertools
import json
import os
import re
import threading
from pathlib import Path
from typing import Any

import watchfiles

from fiddlehead import kernels, script, values
from fiddlehead.canvas.cache import Cache
from fiddlehead.export.job import Job
from fiddlehead.export.options import Options
from fiddlehead.graph.film import Film
from fiddlehead.identity import inputs
from fiddlehead.palette import Palette
from fiddlehead.plugin.registry import registry
from fiddlehead.preview import controls
from fiddlehead.preview.snippet import as_python
from fiddlehead.preview.source import Source
from fiddlehead.render.renderer import Renderer
from fiddlehead.scene.scene import Scene, film_of

DRAFT_PIXELS = 640 * 360
FULL_PIXELS = 2560 * 1440
LOOK_MILLISECONDS = 500  # between looks for new folders to watch, since drawing may read files too
KEPT_FRAMES = 3  # drafts and full frames take turns, and each should find the last of its kind


class Session:
    def __init__(self, source: Source) -> None:
        self.source, self.version, self.error = source, 0, ""
        self.scene: Scene | None = None
        self.export: dict[str, Any] = {"state": "idle"}
        self.stopping = threading.Event()
        self._renderer, self._drawing = Renderer(Cache(KEPT_FRAMES)), threading.Lock()
        self._newest = 0
        self._threads: list[threading.Thread] = []

    def reload(self) -> None:
        """Load again. After a mistake, the last good scene stays."""
        try:
            scene = self.source.load()
            film_of(scene).opening()  # so that a mistake shows now
            self.scene, self.error = scene, ""
        except Exception as error:
            self.error = script.explain(error)
        self.version += 1

    def start(self, work: Any, *args: Any) -> None:
        self._threads.append(threading.Thread(target=work, args=args, daemon=True))
        self._threads[-1].start()

    def close(self) -> None:
        self.stopping.set()
        for thread in self._threads:
            thread.join(10)

    def watch(self) -> None:
        """Reload on each save. Folders are watched, not files, because editors often save by renaming."""
        while not self.stopping.is_set() and (watched := self._folders()):
            for changes in watchfiles.watch(
                *watched,
                recursive=False,
                debounce=200,
                step=25,
                stop_event=self.stopping,
                watch_filter=None,
                rust_timeout=LOOK_MILLISECONDS,
                yield_on_timeout=True,
            ):
                self._on_changes({Path(path) for _, path in changes})
                if self._folders() != watched:
                    break

    def _files(self) -> set[Path]:
        """Each file that was read or wanted, both as it was named and where its links lead."""
        return {Path(path) for file in list(self.source.files) for path in (file, os.path.realpath(file))}

    def _folders(self) -> set[Path]:
        """For a file that is not there yet, the nearest folder that is."""
        return {next(folder for folder in file.parents if folder.is_dir()) for file in self._files()}

    def _on_changes(self, changed: set[Path]) -> None:
        files = self._files()
        if self.error:  # a new module or a new folder may be the cure
            files |= {path for path in changed if path.suffix == ".py"} | {up for file in files for up in file.parents}
        if edited := changed & files:
            if edited - {Path(self.source.name).absolute(), Path(self.source.name).resolve()}:
                self._renderer = Renderer(Cache(KEPT_FRAMES))  # an installed generator may draw from that file
            self.reload()

    def state(self) -> dict[str, Any]:
        scene, offers = self.scene, registry().names("exporters")
        state = {
            "version": self.version,
            "name": Path(self.source.name).name,
            "error": self.error,
            "ready": bool(scene),
        }
        if scene is None:
            return state
        kinds = ["still", "vector", *["movie"] * bool(scene.duration)]
        return state | {
            "duration": scene.duration,
            "fps": float(scene.fps),
            "size": scene.size,
            "keys": film_of(scene).stage.key_times(),
            "start": 0 if self.source.is_script else scene.duration,
            "palettes": {
                name: controls.stops(Palette(offer.value)) for name, offer in registry().names("palettes").items()
            },
            "formats": [name for name, offer in offers.items() if offer.value.kind in kinds],
        }

    def ticket(self) -> int:
        """Announce a request for a frame, which puts all earlier ones out of date."""
        self._newest += 1
        return self._newest

    def frame(self, ticket: int, request: dict[str, Any]) -> bytes | None:
        """4 bytes of length, that much JSON, then RGBA pixels; or None if a newer request has come."""
        with self._drawing, kernels.abandoned_when(lambda: ticket != self._newest):
            if ticket != self._newest:
                return None
            film, time = self._adjusted(request), values.seconds("t", request.get("t", 0))
            draft, (width, height) = bool(request.get("draft")), film.size
            scale = min(1.0, ((DRAFT_PIXELS if draft else FULL_PIXELS) / (width * height)) ** 0.5)
            size = max(1, round(width * scale)), max(1, round(height * scale))
            with inputs.watching(self.source.files):
                pixels = self._renderer.frame(film.shot(time, draft)._replace(size=size))
            head = json.dumps({"size": size, "nodes": controls.describe(film, time)}).encode()
            return len(head).to_bytes(4, "little") + head + pixels.tobytes()
        return None

    def _adjusted(self, request: dict[str, Any]) -> Film:
        assert self.scene
        return controls.adjusted(film_of(self.scene), request)

    def python(self, request: dict[str, Any]) -> str:
        return as_python(self._adjusted(request), int(request["node"]), float(request["t"]))

    def begin_export(self, request: dict[str, Any]) -> None:
        """Export to a new file in the working folder. The page chooses the format, never the path."""
        if self.export["state"] == "running":
            return
        exporter = registry().find("exporters", str(request["format"]))
        stem = re.sub(r"[^\w.-]", "-", Path(self.source.name).stem)
        names = (Path(f"{stem}{f'-{n}' * (n > 1)}{exporter.suffixes[0]}") for n in itertools.count(1))
        path, film = next(name for name in names if not name.exists()), self._adjusted(request)
        options = Options(path, format=request["format"], at=None if exporter.kind == "movie" else request.get("t"))
        self.export = {"state": "running", "name": path.name, "done": 0, "total": 1}
        self.start(self._export, film, options)

    def _export(self, film: Film, options: Options) -> None:
        def report(done: int, total: int) -> None:
            if self.stopping.is_set():
                raise kernels.Abandoned
            self.export = self.export | {"done": done, "total": total}

        try:
            Job(options.plan(film)).run(report)  # with no recipe, which would not know of the controls
            self.export = self.export | {"state": "done"}
        except (Exception, kernels.Abandoned) as error:
            self.export = self.export | {"state": "failed", "error": script.explain(error)}
