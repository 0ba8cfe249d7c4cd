"""What to write instead, for the mistakes that newcomers make; many come from Manim's habits."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from fiddlehead.errors import FiddleheadError, unknown

F = TypeVar("F", bound=Callable[..., Any])

_TIMING = "time a tween with scene.play(tween, duration=2, ease=…), or with tween.timed(2)"
TWEEN_KEYWORDS = dict.fromkeys(["duration", "run_time", "ease", "rate_func"], _TIMING)
PLAY_KEYWORDS = {
    "run_time": "write duration=",
    "seconds": "write duration=",
    "rate_func": "write ease=",
    "easing": "write ease=",
    "lag": "write scene.play(fh.stagger(tweens, lag=0.25))",
    "lag_ratio": "write scene.play(fh.stagger(tweens, lag=0.25))",
}
WAIT_KEYWORDS = dict.fromkeys(["duration", "run_time"], "write scene.wait(seconds)")
GROUPING = "write group = scene.add(fh.Group()), then scene.add(generator, parent=group) for each member"

NODE_ATTRIBUTES = {
    "point": "for axes, write node.to_world(node.at(0).point(x, y))",
    "plot": "call it on the fh.Axes: scene.add(node.at(0).plot(function))",
    "animate": "write scene.play(node.to(position=(1, 0)))",
    "add": GROUPING,
    "remove": "write scene.remove(node)",
    "rotate": "write node.to(rotation=90) or node.set(rotation=90), in degrees",
    "add_updater": "write scene.drive(node, rotation=lambda t: 30 * t)",
    "generator": "write node.at(t)",
    **dict.fromkeys(["shift", "move_to"], "write node.to(position=(1, 0)) or node.set(position=(1, 0))"),
    **dict.fromkeys(["set_color", "set_fill"], 'write node.set(fill="gold")'),
}
SCENE_ATTRIBUTES = {
    **dict.fromkeys(["render", "export", "write"], 'write scene.save("movie.mp4")'),
    **dict.fromkeys(["show", "preview"], "run 'fiddlehead preview' on the script"),
}


def explaining(hints: Mapping[str, str], other: str = "") -> Callable[[F], F]:
    """Refuse a keyword that a method does not take: with its hint, or else the nearest name and the `other` hint."""

    def decorate(method: F) -> F:
        known = list(inspect.signature(method).parameters)[1:]

        @functools.wraps(method)
        def checked(*args: Any, **keywords: Any) -> Any:
            for name in keywords:
                if name in hints:
                    raise FiddleheadError(f"{method.__name__} takes no {name}; {hints[name]}")
                if name not in known:
                    raise FiddleheadError(f"{method.__name__}: {unknown('option', name, known)}{other}")
            return method(*args, **keywords)

        return cast(F, checked)

    return decorate
