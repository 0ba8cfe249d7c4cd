"""The commands and their options. Values arrive as text, and are read where scripts' values are."""

import dataclasses
import sys
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import App, Group, Parameter

import fiddlehead
from fiddlehead.batch.contact_sheet import swept
from fiddlehead.batch.draw_options import DrawOptions
from fiddlehead.batch.each.subjects import DrawSubject, ScriptSubject, Subject
from fiddlehead.batch.script_runner import ScriptRunner
from fiddlehead.cli import listing, scaffold
from fiddlehead.errors import FiddleheadError, printable
from fiddlehead.evaluate.film import NoDuration
from fiddlehead.export.exporter import Quality
from fiddlehead.export.options import SubtitleUse
from fiddlehead.scene import script
from fiddlehead.scene.scene import Scene, film_of
from fiddlehead.scene.sketch import Sketch, SketchScene, assignments, range_in
from fiddlehead.values import file_path

app = App(
    name="fiddlehead",
    help="Fractal animation: a short script or one command in, a finished movie out.",
    version=fiddlehead.__version__,
    default_parameter=Parameter(negative=(), show_default=False),
    help_format="plaintext",
)

MEGABYTE = 1_000_000

files_read: set[str] = set()  # by the command that is running; its output must be none of them

# These may start with a minus, so that a negative value gets our own message and a name stays a name.
Value = Annotated[str | None, Parameter(allow_leading_hyphen=True, metavar="VALUE")]
Name = Annotated[str | None, Parameter(allow_leading_hyphen=True, metavar="NAME")]


@Parameter(name="*", group=Group("Output", sort_key=9))
@dataclasses.dataclass(kw_only=True)
class Saving:
    output: Annotated[str, Parameter(name=["--output", "-o"], allow_leading_hyphen=True, metavar="FILE")]
    """The file to write. Its suffix picks the format; frames/%05d.png is a sequence."""
    size: Value = None
    """WIDTHxHEIGHT, or 720p, 1080p, 4k, square, portrait; or a page: A2, A4-landscape, letter, 297x210mm, 8x10in."""
    dpi: Value = None
    """Pixels to an inch of paper. For a page, by default 300."""
    fps: Value = None
    """Frames a second, such as 60 or 30000/1001."""
    at: Value = None
    """The time, in seconds, that a still shows. By default, the end."""
    frames: Value = None
    """Write only frames A to B − 1, given as A:B."""
    seed: Value = "0"
    """A number to add to every generator's seed."""
    transparent: bool = False
    """Leave out the background."""
    quality: Quality = "high"
    """Trades time and bytes for fidelity. By default, high."""
    audio: Name = None
    """A sound file to lay under a video."""
    max_size: Value = None
    """A budget for the file, such as 5MB. Quality, frame rate and size give way to it."""
    pens: Value = None
    """Make an SVG for a plotter with this many pens, or with these: black,red."""
    subtitles: SubtitleUse = "burn"
    """Burn subtitles into the picture, make them a track of a video, or leave them out. By default, burn."""
    format: Name = None
    """An exporter's name, in place of the suffix."""
    workers: Value = None
    """Draw in this many local processes. By default, a video uses as many as help."""
    scheduler: Value = None
    """Draw on the Dask cluster at this address."""
    resume: bool = False
    """Draw only the frames that an interrupted render left undone."""
    fresh: bool = False
    """Reuse no chunk of an earlier render."""
    each: Annotated[list[str] | None, Parameter(metavar="VALUES")] = None
    """Write a file for each of radius=1..3, palette=fern,ember or the rows of a CSV file; -o 'out/{radius}.png'."""
    manifest: Name = None
    """Where --each records its files. By default, manifest.json in their folder."""

    def save(self, scene: Scene) -> None:
        if self.manifest is not None:
            raise FiddleheadError("--manifest goes with --each")
        self._write(scene, self.output)
        if sys.stderr.isatty():
            print(f"wrote {printable(self.output)}", file=sys.stderr)

    def save_each(self, subject: Subject) -> None:
        from fiddlehead.batch.each import manifest, rows  # here, so that a single picture does not wait for them
        from fiddlehead.batch.each.pattern import Pattern
        from fiddlehead.cli import each

        pattern = Pattern(self.output)
        listed = rows.rows_of(self.each or [], subject, pattern, self.format, single=self.at is not None)
        record = pattern.folder / manifest.NAME if self.manifest is None else file_path(self.manifest)
        each.run(subject, listed, record, self._write, files_read)

    def _write(self, scene: Scene, path: str | Path) -> None:
        film_of(scene).graph.timeline.files |= files_read
        options = {name: value for name, value in vars(self).items() if name not in ("output", "each", "manifest")}
        if self.workers is None:
            del options["workers"]
        try:
            scene.save(path, **options)
        except NoDuration:
            if not isinstance(scene, SketchScene):
                raise
            raise FiddleheadError(
                "nothing moves, so the movie has no duration; add --grow, name=from..to or --duration"
            ) from None


@app.command(sort_key=1)
def render(
    script_file: Annotated[Path, Parameter(name="SCRIPT")], /, *values: str, scene: Name = None, saving: Saving
) -> None:
    """Turn a scene script into a movie or a picture.

    Parameters
    ----------
    script_file
        A Python file with an fh.Scene at its top level.
    values
        The script's options, as name=value.
    scene
        The name of the variable that holds the scene, where there are several.
    """
    runner, given = ScriptRunner(script_file), assignments(values)
    if saving.each:
        saving.save_each(ScriptSubject(script_file, scene, given))
        return
    module = runner.run(given)
    runner.require(given)
    saving.save(script.pick(module, scene))


@app.command(sort_key=2)
def draw(
    source: str,
    /,
    *values: str,
    entry: Name = None,
    grow: bool = False,
    duration: Value = None,
    loop: bool = False,
    center: Value = None,
    height: Value = None,
    rotation: Value = None,
    dive: bool = False,
    cycle: Value = None,
    background: Value = None,
    sheet: Annotated[list[str] | None, Parameter(metavar="NAME=VALUES")] = None,
    saving: Saving,
) -> None:
    """Draw one generator or data file, with no script.

    Parameters
    ----------
    source
        A generator's name, a data file, or a PNG or MP4 that draw made.
    values
        Parameters as name=value, or name=from..to to animate one.
    entry
        Which of a file's entries to draw.
    grow
        Animate the iterations; or trace a shape that has none, such as a logo.
    duration
        A movie's length in seconds. By default, 5; a dive takes as long as its depth needs, and a clip its own time.
    loop
        Make the last frame the step before the first.
    center
        The middle of the view, as x,y with any number of digits; or from..to.
    height
        The height of the view; or from..to, to zoom.
    rotation
        The turn of the view, in degrees; or from..to.
    dive
        Zoom from the whole drawing down to the view, which may be a named place's or a location file's.
    cycle
        Slide the palette's colours along by this many turns.
    background
        The colour behind the drawing.
    sheet
        Make a contact sheet: seed=1..12, ratio=0.3..0.6:4, palette=fern,ember or preset. Twice makes a grid.
    """
    options = DrawOptions(
        entry=entry,
        grow=grow,
        duration=duration,
        loop=loop,
        center=center,
        height=height,
        rotation=rotation,
        dive=dive,
        cycle=cycle,
        background=background,
        size=saving.size,
        dpi=saving.dpi,
        fps=saving.fps,
    )
    # `--sheet a=1..3 b=1..3` reads naturally, and a sheet is a still, so a range there is its second axis.
    second = [word for word in values if sheet and len(sheet) == 1 and "/" not in word and _is_range(word)][-1:]
    given = assignments([word for word in values if word not in second])

    def scene_of(sketch: Sketch) -> Scene:
        return swept(sketch, sheet + second, saving.seed) if sheet else sketch.scene()

    if saving.each:
        saving.save_each(DrawSubject(source, options, given, scene_of))
    else:
        saving.save(scene_of(options.sketch(source, given)))


def _is_range(word: str) -> bool:
    return range_in(word.partition("=")[2]) is not None


@app.command(sort_key=3)
def preview(
    source: str,
    /,
    *values: str,
    scene: Name = None,
    entry: Name = None,
    port: int = 0,
    no_browser: bool = False,
) -> None:
    """Open a live page with controls, which reloads when the script is saved.

    Parameters
    ----------
    source
        A scene script, a generator's name or a data file.
    values
        A script's options or a generator's parameters, as name=value.
    scene
        The name of the variable that holds the scene, where there are several.
    entry
        Which of a file's entries to show.
    port
        The port to listen on, at 127.0.0.1. By default, any free one.
    no_browser
        Print the address without opening it.
    """
    try:
        from fiddlehead.preview.server import serve
    except ModuleNotFoundError:
        raise FiddleheadError("the preview needs its extra: pip install 'fiddlehead[preview]'") from None
    from fiddlehead.preview.source import PreviewSource

    serve(PreviewSource(source, values, scene, entry), port, not no_browser)


@app.command(name="list", sort_key=4)
def list_all(*, json: bool = False) -> None:
    """List the generators, palettes, easings, file formats and plugins.

    Parameters
    ----------
    json
        Print JSON.
    """
    listing.show_all(json)


@app.command(sort_key=5)
def info(source: str, /, *, entry: Name = None, json: bool = False) -> None:
    """Describe a generator's parameters, a script's options, a data file's entries or a picture's recipe.

    Parameters
    ----------
    source
        A generator's name, a script or a file.
    entry
        Describe only this entry of a file.
    json
        Print JSON.
    """
    listing.show_one(source, entry, json)


@app.command(sort_key=6)
def new(what: Literal["scene", "plugin"], name: str, /, *, kind: scaffold.Kind | None = None) -> None:
    """Start a scene script or a plugin package. Nothing is overwritten.

    Parameters
    ----------
    what
        What to make.
    name
        Its name.
    kind
        What a plugin's generator starts as; by default, polygons.
    """
    if what == "scene" and kind:
        raise FiddleheadError(f"--kind is for a plugin; try: fiddlehead new plugin {name} --kind {kind}")
    print(scaffold.new_scene(name) if what == "scene" else scaffold.new_plugin(name, kind or "polygons"))


@app.command(sort_key=7)
def cache(action: Literal["show", "clear"] = "show", /) -> None:
    """Show or clear the chunks of video that are kept for later renders.

    Parameters
    ----------
    action
        By default, show.
    """
    from fiddlehead.export.chunks.cache import ChunkCache

    chunks = ChunkCache()
    if action == "clear":
        chunks.clear()
    sizes = [entry.size for entry in chunks.entries()]
    count, megabytes = f"{len(sizes):,} chunk{'s' * (len(sizes) != 1)}", sum(sizes) / MEGABYTE
    print(f"{printable(str(chunks.folder))}: {count}, {megabytes:,.1f} MB of at most {chunks.size / MEGABYTE:,.10g} MB")
