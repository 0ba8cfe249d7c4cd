"""Iterated function systems: random iteration, the copy machine, collages, and their files."""

import fiddlehead as fh
from fiddlehead_ifs.attractor import Attractor
from fiddlehead_ifs.collage.collage import Collage
from fiddlehead_ifs.copy_machine import CopyMachine
from fiddlehead_ifs.files.fractint import FractintExporter, FractintLoader, write_ifs
from fiddlehead_ifs.files.table_loader import TableLoader
from fiddlehead_ifs.ifs import IFS
from fiddlehead_ifs.iteration.system import System
from fiddlehead_ifs.maps import affine
from fiddlehead_ifs.zoom_loop import zoom_loop

__all__ = ["IFS", "Attractor", "Collage", "CopyMachine", "System", "affine", "write_ifs", "zoom_loop"]
_LATER_NAMES = ("collage",)


@fh.hookimpl
def fiddlehead_generators() -> list[type[fh.Generator]]:
    return [IFS, CopyMachine, Collage]


@fh.hookimpl
def fiddlehead_loaders() -> list[type[fh.Loader]]:
    return [FractintLoader, TableLoader]


@fh.hookimpl
def fiddlehead_exporters() -> list[type[fh.Exporter]]:
    return [FractintExporter]
