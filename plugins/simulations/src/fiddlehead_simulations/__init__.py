"""Three simulations for Fiddlehead: reaction-diffusion, a flow field and Life-like automata."""

import fiddlehead as fh
from fiddlehead_simulations._flow_field import FlowField
from fiddlehead_simulations._gray_scott import GrayScott
from fiddlehead_simulations._life import Life

__all__ = ["FlowField", "GrayScott", "Life"]


@fh.hookimpl
def fiddlehead_generators() -> list[type[fh.Generator]]:
    return [FlowField, GrayScott, Life]
