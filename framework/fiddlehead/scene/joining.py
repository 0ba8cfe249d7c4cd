"""Makes one scene of several."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from fiddlehead import values
from fiddlehead.errors import FiddleheadError, calling_variables, shown
from fiddlehead.evaluate import contents
from fiddlehead.evaluate.film import Film
from fiddlehead.scene.scene import Scene, film_of, give_parts
from fiddlehead.transitions.montage import Montage, Part
from fiddlehead.transitions.transition import Transition

Piece = Scene | Transition | str


def join(
    *parts: Piece | Iterable[Piece],
    transition: Transition | str | None = None,
    size: tuple[int, int] | str | None = None,
    fps: float | Fraction | str | None = None,
    background: Any = None,
    loop: bool = False,
    title: str | None = None,
) -> Scene:
    """One scene that plays several in turn. Both of two play during a transition between them.

    Where none is given there is a cut, or else the `transition`. One at either end comes from black, or goes to it.
    The size and frame rate are by default the first scene's, and the `background` shows where a scene has none.
    Its `now` is 0, so a sound or a node that is added to it runs through the whole film.

    >>> first, second = fh.Scene(), fh.Scene(background="white")
    >>> first.wait(3); second.wait(2)
    >>> fh.join(first, fh.Fade(1), second).duration
    4.0
    """
    usual = None if transition is None else _transition(transition)
    films: list[Film] = []
    transitions: list[Transition | None] = [None]  # before each scene, and after the last
    for piece in _flattened(parts):
        if isinstance(piece, Scene):
            films.append(film_of(piece))
            transitions.append(None)
        else:
            given = _transition(piece)
            if earlier := transitions[-1]:
                raise FiddleheadError(f"join: a {earlier.name} is followed by a {given.name}; put a scene between them")
            transitions[-1] = given
    if not films:
        raise FiddleheadError("join needs at least one scene")
    transitions[1:-1] = [each or usual for each in transitions[1:-1]]

    first = films[0]
    sizing = first.sizing.changed(size, None)
    scene = Scene(sizing.given, first.fps if fps is None else fps, background, loop=loop, dpi=sizing.dpi, title=title)
    contents.check_nesting(film_of(scene), films)
    titled = list(map(Part, films, _titles(films), transitions))
    give_parts(scene, Montage(film_of(scene).timeline, titled, transitions[-1]))
    return scene


def _flattened(parts: Iterable[Any]) -> Iterator[Any]:
    for part in parts:
        yield from _flattened(part) if isinstance(part, Iterable) and not isinstance(part, str) else [part]


def _transition(given: Any) -> Transition:
    if not isinstance(given, Transition | str):
        hint = "add () to make one" if callable(given) else "add a generator to an fh.Scene first"
        raise FiddleheadError(f"join takes scenes and transitions, not {shown(given)}; {hint}")
    transition: Transition = (
        values.named("join", Transition.__fiddlehead_read__, given) if isinstance(given, str) else given
    )
    return transition


def _titles(films: list[Film]) -> list[str | None]:
    """Each scene's own, or else the name of its variable where `join` was called, if all that lack one have that."""
    variables = calling_variables().items()
    names = {film_of(value).graph: name for name, value in reversed(list(variables)) if isinstance(value, Scene)}
    if not all(film.title or film.graph in names for film in films):
        return [film.title for film in films]
    return [film.title or names[film.graph].replace("_", " ").strip().capitalize() for film in films]
