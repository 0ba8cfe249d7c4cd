"""A picture or a font, as a parameter's value."""

import base64
import os
from pathlib import Path
from typing import Any

import numpy as np

from fiddlehead import limits
from fiddlehead.digest import digest
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.shapes.picture import encoded


class File:
    """A file's contents, read when it is named, so that a scene carries its images and fonts with it."""

    def __init__(self, source: Any) -> None:
        if isinstance(source, dict) and isinstance(source.get("base64"), str):
            source = base64.b64decode(source["base64"])
        elif isinstance(source, str | os.PathLike):
            try:
                limits.check(Path(source).stat().st_size, 16 * limits.FILE_BYTES, "bytes in an image or font")
                source = Path(source).read_bytes()
            except OSError as error:
                raise FiddleheadError(f"cannot read {shown(os.fspath(source))}: {error.strerror}") from None
        elif isinstance(source, np.ndarray) or hasattr(source, "getpixel"):
            source = encoded(source)
        if not isinstance(source, bytes):
            raise FiddleheadError(f"{shown(source)} is not a file's name")
        self.data, self._digest = source, digest(source)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, File) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __repr__(self) -> str:
        return f"<file of {len(self.data):,} bytes>"

    def to_json(self) -> dict[str, str]:
        return {"base64": base64.b64encode(self.data).decode()}
