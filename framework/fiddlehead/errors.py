"""The errors and notices that Fiddlehead raises on purpose, and how they are worded."""

import contextlib
import difflib
import inspect
import os
import sys
import sysconfig
import traceback
import warnings
from collections.abc import Iterable, Iterator
from types import FrameType

PACKAGE_FOLDER = os.path.dirname(__file__) + os.sep  # noqa: PTH120 - compared with code objects' file names
_STANDARD = sysconfig.get_path("stdlib")
_STANDARD_ARCHIVE = _STANDARD.removesuffix(sysconfig.get_python_version()) + "{}{}.zip".format(*sys.version_info)
_LIBRARY_FOLDERS = (PACKAGE_FOLDER, _STANDARD + os.sep, _STANDARD_ARCHIVE, "<frozen")
_listeners: dict[object, list[str]] = {}


class FiddleheadError(Exception):
    """Base of every error raised on purpose. Raised itself, it means bad input.

    >>> try:
    ...     fh.Circle(radius=-1)
    ... except fh.FiddleheadError as error:
    ...     print(error)
    circle: radius=-1 must be at least 0
    """


class RenderError(FiddleheadError):
    """The input was good, but drawing or writing failed: an encoder died, a disk filled up.

    >>> issubclass(fh.RenderError, fh.FiddleheadError)
    True
    """


class NoSuchAttribute(FiddleheadError, AttributeError):
    """A likely mistake, explained. It is an AttributeError too, so that `hasattr` works."""


class FiddleheadWarning(UserWarning):
    """A notice: the work was done, but not quite as asked.

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", fh.FiddleheadWarning)
    """


def _framework_frames() -> list[FrameType]:
    """The calls that led here, out to the nearest one from outside the framework."""
    here = inspect.currentframe()
    frames, frame = [], here and here.f_back
    del here  # a frame that holds itself would wait for the garbage collector
    while frame:
        frames.append(frame)
        frame = frame.f_back if frame.f_code.co_filename.startswith(PACKAGE_FOLDER) else None
    return frames


def notice(message: str) -> None:
    """Warn at the nearest line outside the framework."""
    for heard in list(_listeners.values()):
        if message not in heard:
            heard.append(message)
    warnings.warn(message, FiddleheadWarning, stacklevel=len(_framework_frames()))


@contextlib.contextmanager
def recording_notices(heard: list[str]) -> Iterator[None]:
    """Add to a list the notices that are given meanwhile, on any thread. They are still shown."""
    _listeners[token := object()] = heard
    try:
        yield
    finally:
        del _listeners[token]


def calling_file() -> str:
    """The path of the nearest file outside the framework."""
    return _framework_frames()[-1].f_code.co_filename


def calling_module() -> str:
    """The name of that file's module."""
    return str(_framework_frames()[-1].f_globals.get("__name__"))


def calling_variables() -> dict[str, object]:
    """Those of the nearest function or script outside the framework."""
    return dict(_framework_frames()[-1].f_locals)


def caller() -> str:
    """The nearest line outside the framework, as 'scene.py:12'."""
    frame = _framework_frames()[-1]
    return f"{frame.f_code.co_filename.rpartition(os.sep)[2]}:{frame.f_lineno}"


def in_library(path: str) -> bool:
    """Whether a file is Python's, an installed package's or the framework's, rather than the user's."""
    return path.startswith(_LIBRARY_FOLDERS) or "site-packages" in path or "dist-packages" in path


def user_line(error: BaseException, skip: tuple[str, ...] = ()) -> tuple[str, int, str] | None:
    """The innermost line of the user's own code that led to an error: (file, number, source)."""
    if error.__cause__ and (found := user_line(error.__cause__, skip)):
        return found
    if isinstance(error, SyntaxError) and error.filename and not in_library(error.filename):
        return error.filename, error.lineno or 1, (error.text or "").strip()
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if not in_library(frame.filename) and not frame.filename.startswith(("<", *skip)):
            return frame.filename, frame.lineno or 1, frame.line or ""
    return None


def printable(text: str) -> str:
    """Text with control characters spelled out, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def shown(value: object, width: int = 60) -> str:
    """A value, short enough for a one-line message."""
    text = printable(f"{value:.12g}" if isinstance(value, float) else repr(value))
    return text if len(text) <= width else text[: width - 1] + "…"


def describe(error: BaseException) -> str:
    """An exception's cause in a few words; the type is named unless it was raised on purpose."""
    if isinstance(error, FiddleheadError):
        return str(error)
    if isinstance(error, OSError) and error.strerror and not error.filename:
        return error.strerror
    return f"{type(error).__name__}: {error.msg if isinstance(error, SyntaxError) else error}".removesuffix(": ")


def is_bad_input(error: BaseException) -> bool:
    return isinstance(error, FiddleheadError) and not isinstance(error, RenderError)


def failure(label: str, error: Exception) -> FiddleheadError:
    """A generator's exception as our own, naming the node."""
    kind = FiddleheadError if is_bad_input(error) else RenderError
    return kind(f"{label}: {describe(error)}")


@contextlib.contextmanager
def blaming(label: str) -> Iterator[None]:
    """Around a call of a generator's or an effect's code: whatever it raises becomes a `failure`."""
    try:
        yield
    except Exception as error:
        raise failure(label, error) from error


def unknown(what: str, name: object, known: Iterable[str]) -> FiddleheadError:
    """The error for a name that is not among the known ones, with the nearest that is."""
    names = list(known)
    lowered = {option.lower(): option for option in names}
    close = difflib.get_close_matches(str(name).lower(), lowered, n=1, cutoff=0.6)
    if close:
        hint = f"did you mean {shown(lowered[close[0]])}?"
    elif names:
        hint = "choose from " + ", ".join(map(printable, names[:30])) + (", …" if len(names) > 30 else "")
    else:
        hint = "there are none"
    return FiddleheadError(f"unknown {what} {shown(name)}; {hint}")
