"""The other parent of a flame's children."""

import os
from typing import Any, NamedTuple

import fiddlehead as fh
from fiddlehead_flame.genome import Genome
from fiddlehead_flame.maps import Map
from fiddlehead_flame.settings import RenderSettings


class Source(NamedTuple):
    file: str
    entry: str | None


def source_of(given: str | os.PathLike[str]) -> Source:
    """From 'FILE' or 'FILE:ENTRY'."""
    file, _, entry = (whole := os.fspath(given)).rpartition(":")
    has_entry = os.path.isfile(file) and not os.path.isfile(whole)  # noqa: PTH113 - a Path refuses a long name
    return Source(file, entry) if has_entry else Source(whole, None)


def written_out(flame: Any) -> Any:
    if not isinstance(flame, RenderSettings):
        raise fh.FiddleheadError(f"{getattr(flame, 'name', type(flame).__name__)} is not a flame")
    return flame.with_maps()  # type: ignore[attr-defined]


def stored_palette(stored: Any) -> fh.Palette:
    """As text, it could name a file."""
    if not isinstance(stored.get("colors") if isinstance(stored, dict) else stored, list):
        raise fh.FiddleheadError("a stored flame must list its colours")
    return fh.Palette(stored)


class Mate:
    """Made from a flame, or a file that holds one. It keeps only what is inherited."""

    opens_files = True

    def __init__(self, source: Any) -> None:
        if isinstance(source, dict):
            try:
                maps, final = tuple(map(Map, source["maps"])), source["final"] and Map(source["final"])
                self.genome, self.palette = (
                    Genome(maps, final, int(source["symmetry"])),
                    stored_palette(source["palette"]),
                )
            except (KeyError, TypeError, ValueError, OverflowError):
                raise fh.FiddleheadError("the stored flame is damaged") from None
            return
        flame = written_out(fh.load(*source_of(source)) if isinstance(source, str | os.PathLike) else source)
        self.genome, self.palette = Genome(flame.maps, flame.final, flame.symmetry), flame.palette

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mate) and (self.genome, self.palette) == (other.genome, other.palette)

    def __hash__(self) -> int:
        return hash((self.genome, self.palette))

    def __repr__(self) -> str:
        return f"<flame of {len(self.genome.maps)} maps>"

    def to_json(self) -> dict[str, Any]:
        maps, final, symmetry = self.genome
        return {
            "maps": [each.to_json() for each in maps],
            "final": final and final.to_json(),
            "symmetry": symmetry,
            "palette": self.palette.to_json(),
        }
