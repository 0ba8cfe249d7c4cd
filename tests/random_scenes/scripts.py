"""Writes a random scene script from a seed. A new feature belongs in one of the tables here."""

import random
from collections.abc import Callable
from typing import NamedTuple

HEAD = """\
import numpy as np
import fiddlehead as fh
from fiddlehead_chaos import ChaosGame
from fiddlehead_flame import Flame, Flock, Map
from fiddlehead_formula import Formula, FractintFormula, FractintPicture, Newton
from fiddlehead_ifs import IFS, Collage, CopyMachine
from fiddlehead_julia import Julia, Mandelbrot, Orbit
from fiddlehead_simulations import FlowField, GrayScott, Life
from fiddlehead_tree import PythagorasTree
from random_scenes.colorings import PointTrap
from random_scenes.media import LOGO, movie, song

class Pendulum(fh.Shape, fh.Timed):
    def bounds(self):
        return fh.Box(-2, -2.5, 2, 0)
    def draw(self, canvas):
        canvas.path([0, -2j * np.exp(1j * np.sin(3 * self.time))], stroke='gold', stroke_width=60)

def other(generator, scale, **options):
    scene = fh.Scene(SIZE, 8, camera=fh.Camera((0, 0), 7), **options)
    scene.play(fh.there_and_back(scene.add(generator, scale=scale).to(position=(2, 1), rotation=30)))
    return scene
"""
FPS = 8
COLORS = ["gold", "tomato", "white", "#40c0ff", "#80ff80a0", "orchid"]
PALETTES = ["ember", "glacier", "sunset", "prism"]


class Call(NamedTuple):
    """One line of a script. Any of its optional arguments can be left out, to make a failing script shorter."""

    start: str  # up to and with its required arguments
    optional: tuple[str, ...] = ()

    def __str__(self):
        return (
            self.start
            + "".join(f", {each}" for each in self.optional).removeprefix(", " * self.start.endswith("("))
            + ")"
        )


class Rules(NamedTuple):
    """What a check needs of its scenes."""

    smooth: bool = False  # nothing switches, appears or takes steps
    loop: bool = False  # all comes back to where it began
    any_size: bool = (
        False  # no flame, whose log density is by the pixel as in flam3, and no cloud so thin as to be dots
    )
    page: bool = False  # only what SVG and PDF can hold
    forward: bool = False  # no line is allowed to change the time before it


class Kind(NamedTuple):
    """A thing to add."""

    source: str
    scale: float = 1  # that makes it a few units high
    values: dict[str, Callable[[], object]] = {}  # what can be tweened, as source
    motions: tuple[str, ...] = ()  # its own tweens


class Added(NamedTuple):
    kind: Kind
    options: dict[str, object]


class Writer:
    def __init__(self, seed, rules):
        self.random, self.rules = random.Random(seed), rules
        self.lines, self.nodes, self.parents, self.views = [], {}, [], []
        self.scene_options = {}

    def chance(self, share):
        return self.random.random() < share

    def pick(self, *choices):
        return self.random.choice(choices)

    def number(self, low, high):
        return round(self.random.uniform(low, high), 2)

    def between(self, low, high):
        return lambda: self.number(low, high)

    def point(self, spread=1.0):
        return self.number(-3 * spread, 3 * spread), self.number(-2 * spread, 2 * spread)

    def color(self):
        return repr(self.pick(*COLORS))

    def palette(self):
        return repr(self.pick(*PALETTES))

    def gradient(self):
        radial = self.chance(0.3) and not self.rules.smooth  # a tween between the two kinds switches
        return f"fh.Gradient([{self.color()}, {self.color()}], {self.number(-180, 180)}, radial={radial})"

    def paint(self):
        return self.gradient() if self.chance(0.3) else self.color()

    def camera(self):
        return f"fh.Camera({self.point(0.3)}, {self.number(5, 10)}, {self.pick(0, 0, self.number(-40, 40))})"

    def effects(self, may_switch=True):
        number = self.number
        choices = [
            f"fh.Blur({number(5, 50)})",
            f"fh.Adjust({number(0.6, 1.3)}, {number(0.7, 1.3)}, {number(0, 2)}, {number(0, 180)})",
            f"fh.Vignette({number(0.2, 0.9)})",
            f"fh.Glow({number(0.3, 1)})",
            *[f"fh.Kaleidoscope({self.random.randint(1, 7)}, {number(0, 90)})"] * may_switch,
        ]
        return f"[{', '.join(self.random.sample(choices, self.pick(1, 1, 2)))}]"

    def path_style(self):
        return self.pick("fill_rule='evenodd'", "dashes=(60, 50), cap='butt'", "join='miter'")

    def shapes(self):
        number, between, paint = self.number, self.between, self.paint
        return [
            Kind(f"fh.Circle({number(0.5, 2)}, {paint()})", 1, {"radius": between(0.3, 2.5), "fill": paint}),
            Kind(
                f"fh.Rect({number(1, 5)}, {number(1, 4)}, {paint()}, {self.color()}, 25)", 1, {"width": between(1, 5)}
            ),
            Kind(f"fh.Polygon([(-2, -1), (2, -1), (0, 2)], {paint()})", 1, {"fill": paint}),
            Kind(
                f"fh.Path('M-2 -1 C-1 4 2 2 2 -1 Z M-1 0 H1 V1 Z', {paint()}, {self.color()}, 20, {self.path_style()})",
                1,
                {"stroke_width": between(10, 40), "fill": paint},
            ),
            Kind(f"fh.Text('Fé A', {number(1, 2.5)}, {paint()}, bold=True)", 1, {"size": between(1, 3)}, ("grow()",)),
        ]

    def figures(self):
        between, color, paint = self.between, self.color, self.paint
        grow, pixels = ("grow()",), "np.random.default_rng(1).random((4, 6, 4))"
        is_crisp = self.chance(0.5) and not self.rules.smooth  # its squares keep to whole pixels
        counting = {"size": between(1, 2)} if self.rules.smooth else {"value": between(0, 999)}
        return [
            Kind(f"fh.Circle(0.1, {color()})"),
            Kind(f"fh.Line([(-2, 0), (0, 1.5), (2, -1)], {color()}, 40)", 1, {"stroke_width": between(20, 60)}, grow),
            Kind(f"fh.Arrow((-1, 0), {self.point()}, {color()}, 25)", 1, {"end": self.point}, grow),
            Kind("fh.Axes((-3, 3), (-2, 2), grid=True, stroke_width=15)", 1, {"stroke": color}, grow),
            Kind(rf"fh.Math(r'\frac{{a}}{{b}} + \sqrt{{z^2}}', 1.5, {paint()})", 1, {"size": between(1, 2)}, grow),
            Kind("fh.Text('Fé [gold]A[/] [i]b[/]', 1.5, markup=True, width=4)", 1, {"fill": paint}, grow),
            Kind("fh.Math('z^2 + c', 1.5, colors={'c': 'gold'})", 1, {"colors": lambda: f"{{'z^2': {color()}}}"}, grow),
            Kind("fh.Axes((-3, 3), (-2, 2)).plot(lambda x: 1 / x, stroke_width=15)", 1, {"stroke": color}, grow),
            Kind("fh.SVG(LOGO, 3)", 1, {"height": between(1, 4)}),
            Kind(f"fh.Counter(12, size=1.5, fill={paint()})", 1, counting),
            Kind(f"fh.Image({pixels}, 3, smooth={not is_crisp})", 1, {"height": between(1, 4)}),
        ]

    def fractals(self):
        pick, between, palette = self.pick, self.between, self.palette
        points = "" if self.rules.any_size else "points=30_000"
        flame = Kind(
            f"Flame(preset='gasket', points=40_000, supersample={pick(1, 2)})",
            1.5,
            {"phase": between(0, 0.2), "brightness": between(2, 8), "palette": palette},
            ("grow()", "cycle(1)"),
        )
        form = pick("post_curl=1, post_curl_c1=0.3", "pre_bwraps=1", "post_hemisphere=1.5", "pre_gaussian_blur=0.1")
        maps = f"Map('julia3D', scale=0.5, shift=(0.5, 0)), Map(linear=0.6, xheart=0.2, shift=(0, 1), {form})"
        formed = flame._replace(source=f"Flame([{maps}], points=40_000)")
        bred = flame._replace(source=f"Flame(style='wild', seed=3, child={pick(0, 1)}, points=40_000)")
        members = "Flame(preset='gasket', points=40_000), Flame(preset='iris', points=40_000)"
        flock = Kind(f"Flock([{members}], turn=40, transition=40, start={pick(0, 50)})", 2, {"speed": between(-1, 1)})
        julia = f"relief={pick(0, 0.5)}, fill_frame={self.chance(0.3)}, style={pick('smooth', 'bands', 'filled')!r}"
        coloring = pick("depth", "leveled", "stripes", "trap", "count", "distance")
        grow, cycle = ("grow()",), ("cycle(1)",)
        both, toned = grow + cycle, {"palette": palette, "exposure": between(0.5, 2)}

        def c():
            return complex(self.number(-0.8, -0.6), self.number(0.1, 0.3))

        def trap():
            return f"PointTrap({c()})"

        return [
            Kind(f"IFS(preset='fern', {points})", 0.5, toned, both),
            Kind(f"IFS(preset='dragon', {points})", 3, toned, both),
            Kind(f"ChaosGame({points})", 4, {"ratio": between(0.4, 0.55)}, grow),
            Kind("Collage(fh.Text('Hi', 3, bold=True))", 1, {"exposure": between(0.5, 2)}, grow),
            Kind("CopyMachine(depth=3)", 4, {"depth": between(1, 4)}, grow),
            Kind("PythagorasTree(depth=5)", 0.8, {"t1": between(0.3, 0.6), "depth": between(2, 6)}, grow),
            Kind(f"Julia(max_iter=80, {julia})", 2, {"c": c, "palette": palette}, both),
            Kind(f"Mandelbrot(coloring={coloring!r})", 2, {"contrast": between(0.5, 2), "relief": between(0, 1)}, grow),
            Kind(
                f"{pick('Julia', 'Mandelbrot', 'Formula')}(max_iter=40, coloring={trap()})", 2, {"coloring": trap}, grow
            ),
            Kind("Orbit(steps=8, stroke_width=20)", 3, {"steps": between(3, 12)}, grow),
            *[pick(flame, formed, bred, flock)] * (not self.rules.any_size),
            Kind("Formula('z^2 + c + p*prev', c=0.5667, p=-0.5, max_iter=50)", 2, {"p": between(-0.5, -0.45)}, both),
            Kind("Newton('z^3 - 1', max_iter=30)", 2, {"damping": between(0.8, 1.2)}),
            Kind("FractintFormula(max_iter=40)", 2, {"contrast": between(0.5, 2)}),
            Kind("FractintPicture(max_iter=40)", 2),
        ]

    def steppers(self):
        """What changes in steps."""
        between, run = self.between, (f"run({self.random.randint(3, 40)})",) * 3
        clip = f"movie({self.pick('mp4', 'gif', 'apng')!r}), 1.2, start={self.number(0, 3)}, loop={self.chance(0.5)}"
        return [
            Kind(
                f"fh.Clip({clip}, speed={self.pick(1, 3, -1)})", 1, {"height": between(1, 2), "speed": between(-2, 2)}
            ),
            Kind("Pendulum()", 1, {"speed": between(-2, 2)}),
            Kind(f"Life(rows=9, steps={self.pick(0, 3)})", 0.5, {"afterglow": between(0.5, 1)}, run),
            Kind("FlowField(particles=60, steps=20, speed=0.1)", 0.5, {"swirl": between(0, 90)}, run),
            Kind("GrayScott(rows=72, steps=20)", 0.5, {"feed": between(0.03, 0.06), "palette": self.palette}, run),
        ]

    def generator(self):
        if self.chance(0.35):
            return self.pick(*self.shapes())
        return self.pick(*self.figures(), *self.fractals(), *([] if self.rules.smooth else self.steppers()))

    def view(self):
        options = self.some(
            camera=(1 if self.rules.forward else 0.6, self.camera()),
            stroke=(0.5, f"{self.color()}, stroke_width=20"),
            background=(0.5, self.pick(self.paint(), None)),
            shows=(0.6 * bool(self.nodes), self.pick(*self.nodes or [None])),
        )
        source = Call(f"fh.View({self.number(4, 8)}, {self.number(3, 6)}", _keywords(options))
        return Kind(str(source), 1, {"width": self.between(3, 8)})

    def other_scene(self):
        kind = self.generator()
        options = self.some(
            background=(0.7, self.pick(self.paint(), "'white'", *[None] * (not self.rules.page))),
            effects=(0.4, self.effects()),
            loop=(0.3 * (not self.rules.smooth), True),
            motion_blur=(0.1 * (not self.rules.page), 2),
        )
        return str(Call(f"other({kind.source}, {kind.scale}", _keywords(options)))

    def transition(self):
        seconds, direction = self.pick(0.5, 0.75), repr(self.pick("left", "right", "up", "down"))
        stepping = ["PythagorasTree(depth=4)", "fh.Text('Fé')", *["IFS()"] * (not self.rules.any_size)]
        return self.pick(
            f"fh.Fade({seconds}, {self.pick(None, self.color())})",
            f"fh.Wipe({seconds}, {direction}, {self.pick(0, 0.1, 0.6)})",
            f"fh.Push({seconds}, {direction})",
            f"fh.Reveal({seconds}, {self.pick('fh.Circle()', *stepping * (not self.rules.smooth))})",
        )

    def join(self):
        first, second = self.random.sample(["scene", self.other_scene()], 2)
        between = [self.transition()] * (self.rules.smooth or self.chance(0.8))
        ending = ["fh.Fade(0.25)", "loop=True"] * self.rules.loop
        self.lines.append(Call(f"scene = fh.join({', '.join([first, *between, second, *ending])}"))

    def some(self, **options):
        """Each is given as its chance and its value."""
        return {name: value for name, (share, value) in options.items() if self.chance(share)}

    def start(self):
        rules = self.rules
        self.scene_options = self.some(
            camera=(1 if rules.forward else 0.7, self.camera()),
            background=(0.4, self.pick(self.gradient(), "'white'", "'#404060'", *[None] * (not rules.page))),
            effects=(0.2, self.effects()),
            motion_blur=(0.1 * (not rules.page and not rules.forward), 2),
            loop=(1 if rules.loop else 0.2 * (not rules.smooth and not rules.forward), True),
        )
        needed = ["loop"] * rules.loop + ["camera"] * rules.forward
        required = _keywords({name: self.scene_options.pop(name) for name in needed})
        self.lines.append(Call(", ".join([f"scene = fh.Scene(SIZE, {FPS}", *required]), _keywords(self.scene_options)))

    def add(self):
        name, number, pick = f"n{len(self.nodes)}", self.number, self.pick
        holds = pick("group", "view", "view", *[None] * 7)
        kind = Kind("fh.Group()") if holds == "group" else self.view() if holds else self.generator()
        if not holds and self.chance(0.12):
            kind = Kind(self.other_scene(), 1, {"width": self.between(3, 8)})
        mask = pick(pick(*self.shapes()).source, pick(*self.nodes) if self.nodes else self.generator().source)
        may_join = bool(self.parents)
        options = self.some(
            position=(0.7, self.point()),
            rotation=(0.3, number(-90, 90)),
            scale=(1, (-kind.scale, round(number(0.7, 1.5) * kind.scale, 2)) if self.chance(0.1) else kind.scale),
            opacity=(0.2, number(0.4, 0.9)),
            blend=(0.15, repr(pick("screen", "multiply", *["add"] * (not self.rules.page)))),
            glow=(0.15, number(0.3, 1)),
            effects=(0.25, self.effects()),
            trail=(0.2, pick(0.1, 0.1, 0.3)),
            pin=(0.12, repr(pick("center", "bottom", "top-left"))),
            parent=(0.5 * may_join, pick(*self.parents or [None])),
            mask=(0.3, mask + pick("", "", ", invert_mask=True", ", mask_by='lightness'")),
        )
        self.lines.append(Call(f"{name} = scene.add({kind.source}", _keywords(options)))
        self.nodes[name] = Added(kind, options)
        self.parents += [name] * bool(holds)
        self.views += [name] * (holds == "view")

    def tween(self):
        name, rules, pick, number = self.pick(*self.nodes), self.rules, self.pick, self.number
        (kind, options), camera = self.nodes[name], f"{pick('scene', *self.views)}.camera"
        may_grow = not rules.smooth and not rules.forward  # growth is in steps, and hides a node until it begins
        choices = [
            *[f"{name}.to(position={self.point()})"] * 3,
            f"{name}.to(rotation={number(-90, 90)})",
            f"{name}.to(opacity={pick(0, 0.5)})",
            f"{name}.to(glow={pick(0, 0.8)})",
            f"{name}.to(trail={pick(0, 0.2)})",
            f"{camera}.zoom({pick(0.6, 2, 5)}, {self.point(0.3)})",
            f"{camera}.to(rotation={number(-40, 40)})",
            f"{camera}.to(center={self.point(0.5)})",
            f"scene.to(background={self.paint()})",
            *[f"{name}.to({value}={make()})" for value, make in kind.values.items()] * 2,
            *[f"{name}.{each}" for each in kind.motions if each != "grow()" or may_grow] * 2,
        ]
        if not isinstance(options["scale"], tuple):  # or it would pass through 0
            choices.append(f"{name}.to(scale={round(number(0.5, 1.6) * kind.scale, 2)})")
        for owner, given in ((name, options), ("scene", self.scene_options)):
            if not rules.smooth or "Kaleidoscope" not in given.get("effects", ""):
                choices.append(f"{owner}.to(effects={self.effects(may_switch=not rules.smooth)})")
        if "mask" in options:
            choices += [f"{name}.mask.to({each})" for each in (f"position={self.point(0.5)}", "opacity=0", "glow=1")]
        if name not in self.parents and not rules.loop:
            choices.append(f"{name}.morph({self.generator().source}, fit={self.chance(0.5)})")
        if name not in self.parents:
            outlined = pick(*self.shapes(), *self.figures()).source
            choices.append(f"{name}.morph({outlined}, fit={self.chance(0.5)}, by='outline')")
            choices.append(f"{name}.morph({self.generator().source}, fit={self.chance(0.5)}, by='points')")
        if not rules.forward:  # it hides a node until it begins
            choices.append(f"{name}.trace()")
        tween = pick(*choices)
        return f"fh.there_and_back({tween})" if rules.loop or self.chance(0.1) else tween

    def rearrange(self, is_first):
        """Perhaps a line that takes no time."""
        one, other, rules = self.pick(*self.nodes), self.pick(*self.nodes), self.rules
        choices = [
            f"{one}.follow({other}, {self.pick('above', 'left', 'center')!r}",
            f"{self.pick('scene', *self.views)}.camera.follow({one}",
        ]
        if is_first or not rules.smooth:
            choices += [f"{one}.next_to({other}, 'right'", f"scene.arrange({one}, {other}"]
        if not rules.smooth:
            choices += [f"scene.remove({one}", f"{one}.set(position={self.point()}"]
            choices += [f"scene.say('Fé, and more words', {self.pick(None, 0.6)}, pin={self.pick('top', 'bottom')!r}"]
            choices += [f"scene.play({self.tween()}, at=scene.now + 0.4", "scene.wait_until(scene.now + 0.25"]
        if not rules.smooth and (is_first or not rules.forward):
            sound = (
                f"(sound := scene.sound(song(){self.pick('', ', start=0.4', ', start=0.4, duration=0.7, loop=True')}))"
            )
            choices += [
                f"scene.reparent({one}, {self.pick(None, *self.parents)}",
                f"scene.drive({one}, {self.pick(f'glow={sound}.pulse', 'rotation=lambda t: 40 * t')}",
                f"scene.keyframes({one}, opacity={{0.3: 0.2, 1.4: 1}}",
            ]
        if not rules.smooth and self.chance(0.2):
            self.add()
        elif (is_first or not rules.loop) and self.chance(0.5):
            self.lines.append(Call(self.pick(*choices)))

    def script(self):
        self.start()
        for _ in range(self.random.randint(2, 5)):
            self.add()
        for number in range(self.random.randint(2, 4) if self.rules.forward else self.random.randint(1, 2)):
            self.rearrange(is_first=number == 0)
            self.lines.append(Call("scene.play(", tuple(self.tween() for _ in range(self.random.randint(1, 3)))))
        if not self.rules.forward and self.chance(0.3):
            self.join()
        return self.lines


def _keywords(options):
    return tuple(f"{name}={value}" for name, value in options.items())


def source(lines, size=(96, 54)):
    return "\n".join([HEAD, f"SIZE = {size}", *map(str, lines), ""])
