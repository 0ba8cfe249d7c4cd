"""What a mark may know of a camera's zoom, so that its frames can share their work."""

from typing import NamedTuple


class Zooming(NamedTuple):
    """A zoom, as one drawing meets it that stays where it is in the world."""

    changing: frozenset[str]  # the names of its generator's parameters that are on the move
