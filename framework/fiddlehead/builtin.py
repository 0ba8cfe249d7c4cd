"""The framework's own plugin: shapes, palettes, easings, loaders, exporters and effects."""

from collections.abc import Callable

from fiddlehead import shapes
from fiddlehead.effects import filters, glow
from fiddlehead.effects.effect import Effect
from fiddlehead.export import subtitles
from fiddlehead.export.exporter import Exporter
from fiddlehead.export.gif import animation
from fiddlehead.export.still import stills
from fiddlehead.export.video import video
from fiddlehead.files import palettes, recipe, svg
from fiddlehead.generator.generator import Generator
from fiddlehead.palette import Palette
from fiddlehead.palette.builtin import PALETTES
from fiddlehead.plugin.hookspecs import hookimpl
from fiddlehead.plugin.loader import Loader
from fiddlehead.timeline.easing import EASINGS
from fiddlehead.transitions import kinds
from fiddlehead.transitions.transition import Transition

_LATER_NAMES = (
    "arrow",
    "axes",
    "counter",
    "math",
    "tiff",
    "glow",
    "srt",
    "vtt",
    "path",
    *(f"choices {name}" for name in ("fade", "wipe", "push", "reveal")),
    "generators svg",
    "loaders svg",
)


@hookimpl
def fiddlehead_generators() -> list[type[Generator]]:
    figures = [shapes.Circle, shapes.Rect, shapes.Line, shapes.Polygon, shapes.Path, shapes.Arrow, shapes.Axes]
    return [*figures, shapes.Text, shapes.Math, shapes.Counter, shapes.Image, shapes.SVG]


@hookimpl
def fiddlehead_palettes() -> dict[str, Palette]:
    return PALETTES


@hookimpl
def fiddlehead_easings() -> dict[str, Callable[[float], float]]:
    return EASINGS


@hookimpl
def fiddlehead_loaders() -> list[type[Loader]]:
    return [palettes.FractintMap, palettes.Gpl, palettes.Ggr, palettes.Ugr, recipe.RecipeLoader, svg.SvgLoader]


@hookimpl
def fiddlehead_exporters() -> list[type[Exporter]]:
    movies = [video.Mp4, video.WebM, video.Mov, animation.Gif, animation.WebP, animation.Apng]
    return [*movies, stills.Png, stills.Jpeg, stills.Tiff, stills.Svg, stills.Pdf, subtitles.Srt, subtitles.Vtt]


@hookimpl
def fiddlehead_effects() -> list[type[Effect]]:
    return [filters.Blur, filters.Adjust, filters.Vignette, filters.Kaleidoscope, glow.Glow]


@hookimpl
def fiddlehead_choices() -> list[type[Transition]]:
    return [kinds.Fade, kinds.Wipe, kinds.Push, kinds.Reveal]
