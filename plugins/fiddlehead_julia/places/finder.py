"""Finds the minibrot of the lowest period in a view."""

import contextlib
import dataclasses
import functools
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import fiddlehead as fh

if TYPE_CHECKING:
    from fiddlehead_julia.places.nucleus import Nucleus

FRAMING = 4.4  # the height of a minibrot's view, in its sizes; the whole set then fits any frame that is not tall
CENTER_DIGITS, HEIGHT_DIGITS = 12, 6  # past a minibrot's size, to which its centre is written; and of that size
HIGHEST_POWER = 16
LOWEST_DISCOVERY, HIGHEST_DISCOVERY = Fraction(1, 10**1000), 1e-3


@dataclasses.dataclass(frozen=True)
class Minibrot:
    """A small copy of the Mandelbrot set, as `find_minibrot` gives it.

    >>> scene = fh.Scene(camera=fh.Camera(find_minibrot((-1.76, 0), 0.02).location))
    """

    period: int
    """The steps after which the orbit of 0 repeats, at its nucleus."""
    size: float | Fraction
    """Its scale, where the whole set's is 1."""
    location: fh.Location
    """A view that is centred on its nucleus, and shows it whole and upright."""


def find_minibrot(
    center: Any,
    height: Any = None,
    *,
    power: int = 2,
    aspect: float = 16 / 9,
    max_period: int = 1_000_000,
    progress: Callable[[int], object] | None = None,
) -> Minibrot:
    """The minibrot of the lowest period in a view, which is a centre and a height, or an `fh.Location`.

    It is an error if there is none. `progress` is called with the steps taken so far, in place of the line that a
    terminal shows.

    >>> found = find_minibrot((-1.76, 0), 0.02)
    >>> found.period, round(found.size, 5)
    (3, 0.01904)
    """
    from fiddlehead_julia.places.nucleus import Orbits  # gmpy2 is slow to import
    from fiddlehead_julia.places.search import lowest_minibrot

    view = center if isinstance(center, fh.Location) and height is None else fh.Location(center, height)
    if fh.number(power) not in range(2, HIGHEST_POWER + 1):
        raise fh.FiddleheadError(f"find_minibrot: power={power} must be a whole number from 2 to {HIGHEST_POWER}")
    if not (fh.number(aspect) > 0 and fh.number(max_period) >= 1):
        raise fh.FiddleheadError("find_minibrot: aspect must be above 0, and max_period at least 1")
    with reporting("Finding a minibrot", progress) as report:
        nucleus = lowest_minibrot(Orbits(int(power), report), view, fh.number(aspect), int(fh.number(max_period)))
    if nucleus is None:
        raise fh.FiddleheadError(
            f"there is no minibrot in this view with a period of up to {int(fh.number(max_period)):,}; "
            "the view must hold some of the set's border, outside its smooth parts"
        )
    return minibrot_of(nucleus)


def discover(seed: int = 0, height: Any = "1e-30", *, progress: Callable[[int], object] | None = None) -> fh.Location:
    """A rich place in the Mandelbrot set, of about that height, which is the same for a seed on every machine.

    The way to it passes several minibrots, each of which doubles a pattern, and it ends on one.

    >>> place = discover(3, height="1e-20")
    >>> 1e-22 < place.height < 1e-18
    True
    """
    return discovered(seed, height, progress).location


def discovered(seed: int, height: Any, progress: Callable[[int], object] | None = None) -> Minibrot:
    wanted = fh.Location((0, 0), height).height
    if wanted > HIGHEST_DISCOVERY or wanted < LOWEST_DISCOVERY:
        raise fh.FiddleheadError(f"discover: height={wanted:.3g} must be from 1e-1000 to {HIGHEST_DISCOVERY:g}")
    if fh.number(seed) % 1:
        raise fh.FiddleheadError(f"discover: seed={seed} must be a whole number")
    explore = _explore.__wrapped__ if progress else _explore
    return explore(int(fh.number(seed)), wanted, progress)


@functools.lru_cache(maxsize=256)  # a generator asks for each frame
def _explore(seed: int, height: float | Fraction, progress: Callable[[int], object] | None) -> Minibrot:
    import gmpy2

    from fiddlehead_julia.places.discovery import Explorer
    from fiddlehead_julia.places.nucleus import Orbits

    with reporting("Discovering a place", progress) as report, gmpy2.context():
        way, framing = Explorer(Orbits(2, report), seed, gmpy2.mpq(*height.as_integer_ratio())).discovery()
        return minibrot_of(way[-1], framing)


def minibrot_of(nucleus: "Nucleus", framing: float = FRAMING) -> Minibrot:
    import gmpy2

    size = abs(nucleus.scale)
    places = CENTER_DIGITS - int(gmpy2.floor(gmpy2.log10(size)))
    center = [round(part, places) for part in nucleus.center]
    turn = round(float(gmpy2.degrees(gmpy2.phase(nucleus.scale))), HEIGHT_DIGITS) + 0.0
    location = fh.Location(center, f"{framing * size:.{HEIGHT_DIGITS}e}", turn)
    return Minibrot(nucleus.period, fh.Location(center, f"{size:.{2 * HEIGHT_DIGITS}e}").height, location)


@contextlib.contextmanager
def reporting(title: str, progress: Callable[[int], object] | None) -> Iterator[Callable[[int], None]]:
    """Gives a function that is told of each number of steps."""
    total = 0

    def report(steps: int) -> None:
        nonlocal total
        total += steps
        if progress:
            progress(total)

    if progress or not (sys.stderr and sys.stderr.isatty()):
        yield report
        return
    from rich.console import Console

    with Console(stderr=True).status(title, spinner="line") as status:
        progress = lambda steps: status.update(f"{title}: {steps:,} steps")  # noqa: E731
        yield report
