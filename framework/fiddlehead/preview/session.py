"""A preview's state: the scene, the frame being drawn, and the export under way."""

import io
import itertools
import json
import os
import re
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from time import monotonic
from typing import Any

import watchfiles
from PIL import Image

from fiddlehead import values
from fiddlehead.canvas.cache import Cache
from fiddlehead.evaluate import contents
from fiddlehead.evaluate.film import Film
from fiddlehead.export.job import Job
from fiddlehead.export.options import Options
from fiddlehead.identity import inputs
from fiddlehead.kernels import Array, threads
from fiddlehead.media.sound.mixing import mix
from fiddlehead.palette import Palette
from fiddlehead.plugin.registry import registry
from fiddlehead.preview import actions, controls, parts
from fiddlehead.preview.adjusting import Adjusted, adjusted
from fiddlehead.preview.inspection import inspected
from fiddlehead.preview.listing import listed
from fiddlehead.preview.locating import Layout
from fiddlehead.preview.outline import outline
from fiddlehead.preview.pad import pad_for
from fiddlehead.preview.snippet import as_python
from fiddlehead.preview.source import PreviewSource
from fiddlehead.render.renderer import Renderer
from fiddlehead.scene import script
from fiddlehead.scene.scene import Scene, film_of

DRAFT_PIXELS = 640 * 360
SLOW_DRAFT = 0.4  # seconds
THUMBNAIL_PIXELS = 384 * 216
REEL_PIXELS = 1280 * 720
JPEG_QUALITY = 92
FULL_PIXELS = 2560 * 1440
LOOK_MILLISECONDS = 500  # between looks for new folders to watch, since drawing may read files too
KEPT_FRAMES = 3  # drafts and full frames take turns, and each should find the last of its kind


class Session:
    def __init__(self, source: PreviewSource) -> None:
        self.source, self.version, self.error = source, 0, ""
        self.scene: Scene | None = None
        self.export: dict[str, Any] = {"state": "idle"}
        self.stopping = threading.Event()
        self._renderer, self._drawing = Renderer(Cache(KEPT_FRAMES)), threading.Lock()
        self._pad_renderer = Renderer()
        self._loading = threading.RLock()  # a save and a control may both ask
        self._newest, self._draft_pixels = 0, DRAFT_PIXELS
        self._threads: list[threading.Thread] = []

    def reload(self) -> None:
        """Load again. After a mistake, the last good scene stays."""
        with self._loading:
            try:
                scene = self.source.load()
                film_of(scene).opening()  # so that a mistake shows now
                self.scene, self.error = scene, ""
            except Exception as error:
                self.error = script.explain(error)
            self.version += 1

    def set_option(self, request: dict[str, Any]) -> None:
        with self._loading:
            self.source.hold(str(request["name"]), request.get("value"))
            self.reload()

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
        kinds += ["subtitles"] * bool(contents.subtitles(film_of(scene)))
        return state | {
            "duration": scene.duration,
            "fps": float(scene.fps),
            "size": scene.size,
            "keys": contents.key_times(film_of(scene)),
            "chapters": [chapter._asdict() for chapter in contents.chapters(film_of(scene))],
            "outline": outline(film_of(scene)),
            "sound": bool(contents.cues(film_of(scene)) and scene.duration),
            "start": 0 if self.source.is_script else scene.duration,
            "options": self.source.controls(),
            "palettes": {
                name: controls.stops(Palette(offer.value)) for name, offer in registry().names("palettes").items()
            },
            "formats": [name for name, offer in offers.items() if offer.value.kind in kinds]
            + _data_formats(film_of(scene)),
        }

    def ticket(self) -> int:
        """Announce a request for a frame, which puts all earlier ones out of date."""
        self._newest += 1
        return self._newest

    def frame(self, ticket: int, request: dict[str, Any]) -> bytes | None:
        """The size and the nodes, then RGBA pixels; or None if a newer request has come."""

        def draw() -> bytes:
            scene, draft = self._adjusted(request), bool(request.get("draft"))
            size, began = _size_within(scene.film, self._draft_pixels if draft else FULL_PIXELS), monotonic()
            frame_request = scene.film.request(scene.time, draft)._replace(size=size)
            try:
                pixels = self._renderer.frame(frame_request)
            finally:  # also for one that was given up
                self._pace_drafts(monotonic() - began if draft else None)
            nodes, height = inspected(scene, request.get("node"), size), _height(scene)
            return _packed({"size": size, "nodes": nodes, "height": height}, pixels)

        return self._drawn(ticket, draw)

    def _pace_drafts(self, seconds: float | None) -> None:
        """After a slow draft, the next has a quarter of the pixels; after a quick one, four times as many again."""
        if seconds is not None and seconds > SLOW_DRAFT:
            self._draft_pixels = max(self._draft_pixels // 4, DRAFT_PIXELS // 16)
        elif seconds is not None and seconds < SLOW_DRAFT / 5:
            self._draft_pixels = min(self._draft_pixels * 4, DRAFT_PIXELS)

    def act(self, ticket: int, request: dict[str, Any]) -> dict[str, Any]:
        """What a generator's action changes; nothing, if a newer request has come."""
        with threads.abandoned_when(lambda: ticket != self._newest):
            return actions.run(self._adjusted(request).selected(request["node"]), str(request["label"]))
        return {}

    def edit(self, request: dict[str, Any]) -> dict[str, Any]:
        """What a change to a part of a parameter gives."""
        generator = self._adjusted(request).selected(request["node"]).generator
        return {"held": parts.edited(generator, str(request["group"]), str(request["label"]), request["value"])}

    def thumbnail(self, request: dict[str, Any]) -> bytes:
        film, time, _ = self._adjusted(request)
        size = _size_within(film, THUMBNAIL_PIXELS)
        return _packed({"size": size}, self._pad_renderer.frame(film.request(time, blur=False)._replace(size=size)))

    def reel(self, ticket: int, request: dict[str, Any]) -> bytes | None:
        """A movie's frame by its number, as a picture file, which the page keeps in order to play it."""

        def draw() -> bytes:
            film, draft = self._adjusted(request).film, bool(request.get("draft"))
            frame_request = film.request(film.frame_time(int(request["number"])), draft, blur=False)
            size = _size_within(film, DRAFT_PIXELS if draft else REEL_PIXELS)
            picture, file = Image.fromarray(self._renderer.frame(frame_request._replace(size=size))), io.BytesIO()
            if film.transparent:
                picture.save(file, "PNG", compress_level=1)
            else:
                picture.convert("RGB").save(file, "JPEG", quality=JPEG_QUALITY, subsampling=0)
            return file.getvalue()

        return self._drawn(ticket, draw)

    def _drawn(self, ticket: int, draw: Callable[[], bytes]) -> bytes | None:
        with self._drawing, threads.abandoned_when(lambda: ticket != self._newest), inputs.watching(self.source.files):
            return draw() if ticket == self._newest else None
        return None

    def nodes(self, request: dict[str, Any]) -> list[dict[str, Any]]:
        scene = self._adjusted(request)
        return inspected(scene, request.get("node"), _size_within(scene.film, DRAFT_PIXELS))

    def pick(self, request: dict[str, Any]) -> int | None:
        """The number of the node at a place on the picture."""
        film, time, _ = self._adjusted(request)
        with self._drawing:
            layout = Layout(film, time, _size_within(film, DRAFT_PIXELS))
            node = layout.picked(values.number(request["x"]), values.number(request["y"]), self._renderer)
        return [entry.node for entry in listed(film)].index(node) if node else None

    def pad(self, request: dict[str, Any]) -> bytes:
        generator = self._adjusted(request).selected(request["node"]).generator
        frame_request, view = pad_for(generator, str(request["name"]), request.get("pad"))
        return _packed({"size": frame_request.size, "view": view}, self._pad_renderer.frame(frame_request))

    def sound(self) -> bytes:
        """The scene's sounds, mixed as an export would have them, as a WAV file."""
        assert self.scene
        film = film_of(self.scene)
        # Unseen, or a frame that is drawn meanwhile would take these files for its own, and reload as they go.
        with inputs.unseen(), tempfile.TemporaryDirectory() as folder:
            return mix(contents.cues(film), film.duration, Path(folder)).read_bytes()

    def _adjusted(self, request: dict[str, Any]) -> Adjusted:
        assert self.scene
        return adjusted(film_of(self.scene), request)

    def python(self, request: dict[str, Any]) -> str:
        return as_python(*self._adjusted(request).selected(request["node"]))

    def begin_export(self, request: dict[str, Any]) -> None:
        """Export to a new file in the working folder. The page chooses the format, never the path."""
        if self.export["state"] == "running":
            return
        exporter = registry().find("exporters", str(request["format"]))
        stem = re.sub(r"[^\w.-]", "-", Path(self.source.name).stem)
        names = (Path(f"{stem}{f'-{n}' * (n > 1)}{exporter.suffixes[0]}") for n in itertools.count(1))
        path, film = next(name for name in names if not name.exists()), self._adjusted(request).film
        is_whole = exporter.kind in ("movie", "subtitles")
        options = Options(path, format=request["format"], at=None if is_whole else request.get("t"))
        self.export = {"state": "running", "name": path.name, "done": 0, "total": 1}
        self.start(self._export, film, options)

    def _export(self, film: Film, options: Options) -> None:
        def report(done: int, total: int) -> None:
            if self.stopping.is_set():
                raise threads.Abandoned
            self.export = self.export | {"done": done, "total": total}

        try:
            Job(options.plan(film)).run(report)  # with no recipe, which would not know of the controls
            self.export = self.export | {"state": "done"}
        except (Exception, threads.Abandoned) as error:
            self.export = self.export | {"state": "failed", "error": script.explain(error)}


def _height(scene: Adjusted) -> str:
    """Of the view; in a joined scene, of the part's."""
    film, own_time = scene.film, scene.time
    while part := film.moment(own_time).new:
        film, own_time = part
    return f"{film.viewpoint(own_time).height:.3g}"


def _data_formats(film: Film) -> list[str]:
    """Those of the plugins whose generators are in the scene."""
    kinds = {type(entry.node.content.first) for entry in listed(film) if entry.node.content}
    plugins = [offer.plugin for offer in registry().offers("generators") if offer.value in kinds]
    offers = registry().names("exporters").items()
    return [name for name, offer in offers if offer.value.kind == "data" and offer.plugin in plugins]


def _size_within(film: Film, pixels: int) -> tuple[int, int]:
    width, height = film.size
    scale = min(1.0, (pixels / (width * height)) ** 0.5)
    return max(1, round(width * scale)), max(1, round(height * scale))


def _packed(head: dict[str, Any], pixels: Array) -> bytes:
    """4 bytes of length, that much JSON, then the pixels."""
    text = json.dumps(head).encode()
    return len(text).to_bytes(4, "little") + text + pixels.tobytes()
