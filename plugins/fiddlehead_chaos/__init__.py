"""Chaos games: an IFS made from a polygon, with a rule for choosing its vertices."""

import fiddlehead as fh
from fiddlehead_chaos.fasta import FastaLoader
from fiddlehead_chaos.game import ChaosGame
from fiddlehead_chaos.polygon import touching_ratio

__all__ = ["ChaosGame", "touching_ratio"]


@fh.hookimpl
def fiddlehead_generators() -> list[type[fh.Generator]]:
    return [ChaosGame]


@fh.hookimpl
def fiddlehead_loaders() -> list[type[fh.Loader]]:
    return [FastaLoader]
