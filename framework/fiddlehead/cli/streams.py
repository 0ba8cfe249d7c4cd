"""Makes the standard streams safe to print to, whatever their encoding and whether or not anyone is reading."""

import codecs
import errno
import io
import os
import sys
from typing import Any, TextIO

_SPELL_OUT = "fiddlehead-spell-out"  # the name of our handler for characters that an encoding lacks
_PLAIN_SPELLINGS = {
    "−": "-",
    "–": "-",
    "×": "x",
    "·": "*",
    "…": "...",
    "²": "^2",
    "←": "<-",
    "→": "->",
    "≤": "<=",
    "≥": ">=",
    "°": " deg",
    "π": "pi",
}
_NO_READER = (errno.EPIPE, errno.EBADF, errno.EINVAL)  # Windows reports a closed pipe by the last
_LAST_STANDARD_DESCRIPTOR = 2


class _Outlet(io.FileIO):
    """Drops what nobody is left to read, as after `| head`, so that the command still does its work."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in _NO_READER:
                raise
            return len(data)


def prepare() -> None:
    _fill_closed_descriptors()
    codecs.register_error(_SPELL_OUT, _spell_out)
    # A stream that a caller has put in place of the process's own is left alone.
    if sys.stdout is sys.__stdout__:
        sys.stdout = _forgiving(sys.stdout)
    if sys.stderr is sys.__stderr__:
        sys.stderr = _forgiving(sys.stderr)


def _fill_closed_descriptors() -> None:
    """Otherwise the next file to be opened would take a stream's number, and libraries would print into it."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= _LAST_STANDARD_DESCRIPTOR:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


def _forgiving(stream: TextIO | None) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper) or stream.closed:
        return io.TextIOWrapper(io.FileIO(os.devnull, "w"), "utf-8", _SPELL_OUT)
    if stream.isatty():
        stream.reconfigure(errors=_SPELL_OUT)
        return stream
    stream.flush()
    outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
    by_line = stream.line_buffering or stream.write_through
    return io.TextIOWrapper(outlet, stream.encoding, _SPELL_OUT, line_buffering=by_line)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_PLAIN_SPELLINGS.get(each) or each.encode("unicode_escape").decode() for each in lacking), error.end
