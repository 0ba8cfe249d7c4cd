"""A plugin with all five hooks, written against version 0.1. It is frozen: if it stops working, mend the framework."""

import json
import math
from typing import Literal

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs import Attractor, System

fiddlehead_api = 1


@fh.kernel
def petals(x, y, tint, first, seed, count):
    for i in range(len(x)):
        tint[i] = fh.noise(seed, first + i)
        angle = math.tau * tint[i]
        radius = math.cos(count * angle)
        x[i], y[i] = radius * math.cos(angle), radius * math.sin(angle)


def disc(x, y, value, cover, radius):
    value[:] = np.where(np.hypot(x, y) < radius, np.inf, np.nan)


class Rose(fh.Generator):
    """A rose, by any mark."""

    presets = {"clover": {"count": 3}}

    count: int = fh.param(4, ge=1, le=12, doc="Petals.")
    mark: Literal["density", "field", "polygons", "lines", "path", "context"] = fh.param("density")
    progress: float = fh.param(1, ge=0, le=1)
    palette: fh.Palette = fh.param("lagoon")
    stroke: fh.Color | None = fh.param("gold")
    preset: str | None = fh.param(None)

    def check(self):
        if self.count == 7 and self.mark == "field":
            raise fh.FiddleheadError("seven petals make no field")

    def bounds(self):
        return fh.Box(-1, -1, 1, 1)

    def grown(self, fraction):
        return self.replace(check=False, progress=fraction)

    def draw(self, canvas):
        assert canvas.to_view.shape == (2, 3) and canvas.visible.width > 0 and len(canvas.center) == 2
        assert min(canvas.pixel_size, canvas.line_unit, canvas.point_budget, *canvas.frame_size) > 0
        angles = np.linspace(0, math.tau * self.progress, 20 if canvas.draft else 200)
        curve = np.cos(self.count * angles) * np.exp(1j * angles)
        steps, along = np.column_stack([curve[:-1], curve[1:]]), angles[1:] / math.tau
        if self.mark == "density":
            canvas.density(petals, self.seed, self.count, progress=self.progress, palette=self.palette, tinted=1)
        elif self.mark == "field":
            canvas.field(disc, self.progress, palette=self.palette, inside=self.stroke, antialias=2, symmetric=True)
        elif self.mark == "polygons":
            canvas.polygons(np.column_stack([steps, 0 * along]), self.palette, tint=along)
        elif self.mark == "lines":
            canvas.lines(steps, self.palette, tint=along, stroke_width=20)
        elif self.mark == "path":
            canvas.path(curve, stroke=self.stroke, stroke_width=20)
            canvas.circle((0, 0), 0.1, fill="white")
            canvas.text("rose", (0, -0.7), size=0.4, fill="white", bold=True)
        else:
            canvas.context.set_source_rgb(1, 0.5, 0)
            canvas.context.arc(0, 0, 0.9, 0, math.tau * self.progress)
            canvas.context.fill()


class Dust(Attractor):
    """Four corners."""

    def system(self):
        maps = np.array([[[0.4, 0, 0, x], [0, 0.4, 0, y], [0, 0, 0, 0]] for x in (0, 1) for y in (0, 1)])
        return System(maps, np.full((1, 4), 0.25))


class Roses(fh.Loader):
    """A rose's petals by name, as JSON."""

    name, suffixes = "roses", (".roses",)

    def recognizes(self):
        return self.text().startswith("{")

    def entries(self):
        return list(json.loads(b"".join(self.chunks())))

    def load(self, entry):
        return Rose(json.loads(self.text())[entry or self.entries()[0]])


class Levels(fh.Exporter):
    """What it was told, and each frame's mean level."""

    name, suffixes, alpha = "levels", (".levels",), True

    def __enter__(self):
        self.levels = []
        return self

    def write(self, frame):
        self.levels.append(frame[..., :3].mean())

    def finish(self):
        told = ["size", "frames", "transparent", "quality", "audio", "start"]
        report = {name: getattr(self.output, name) for name in told}
        report |= {"fps": str(self.output.fps), "recipe": bool(self.output.recipe), "levels": self.levels}
        self.output.path.write_text(json.dumps(report))


class Names(fh.Exporter):
    """The generators' names."""

    name, suffixes, kind = "names", (".names",), "data"

    def write_data(self, generators):
        self.output.path.write_text(" ".join(generator.name for generator in generators))


class Words(fh.Exporter):
    """The texts that were drawn."""

    name, suffixes, kind = "words", (".words",), "vector"

    def write_vector(self, draw):
        import cairo

        page = cairo.Context(cairo.ImageSurface(cairo.FORMAT_ARGB32, *self.output.size))
        self.output.path.write_text(" ".join(text for text, x, y, size in draw(page)))


@fh.hookimpl
def fiddlehead_generators():
    return [Rose, Dust]


@fh.hookimpl
def fiddlehead_palettes():
    return {"lagoon": fh.Palette(["#04364a", "#64ccc5", "#dafffb"]), "dusk": ["navy", "plum"]}


@fh.hookimpl
def fiddlehead_easings():
    return {"thirds": lambda t: int(3 * t) / 3}


@fh.hookimpl
def fiddlehead_loaders():
    return [Roses]


@fh.hookimpl
def fiddlehead_exporters():
    return [Levels, Names, Words]
