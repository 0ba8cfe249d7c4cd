"""Pythagoras trees, with two branches, three or any number."""

import fiddlehead as fh
from fiddlehead_tree.tree import PythagorasTree

__all__ = ["PythagorasTree"]


@fh.hookimpl
def fiddlehead_generators() -> list[type[fh.Generator]]:
    return [PythagorasTree]
