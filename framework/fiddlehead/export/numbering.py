"""Names with a field for a frame's number, such as '%05d.png', read as ffmpeg reads them."""

import re

# '%%' is a percent sign. In '100%.png', '50%done.png' or 'my%20dog.png', the sign is only part of a name.
_FIELD = re.compile(r"%%|%0+\d\d?d|%\d{0,2}d(?![a-zA-Z])")


def is_numbered(name: str) -> bool:
    return any(field != "%%" for field in _FIELD.findall(name))


def numbered(name: str, number: int) -> str:
    """The name of one frame. '%4d' pads with zeros, as '%04d' does."""

    def filled(field: re.Match[str]) -> str:
        return "%" if field[0] == "%%" else str(number).zfill(int(field[0][1:-1] or 0))

    return _FIELD.sub(filled, name)


def number_in(name: str, file_name: str) -> int | None:
    """The number for which the name becomes this file's; None if there is none."""
    first_field = next(field for field in _FIELD.finditer(name) if field[0] != "%%")
    before = numbered(name[: first_field.start()], 0)
    digits = re.match("[0-9]*", file_name.removeprefix(before))
    assert digits
    # The name may go on with digits of its own, so the number is any beginning of these.
    candidates = (int(digits[0][:length]) for length in range(1, len(digits[0]) + 1))
    return next((number for number in candidates if numbered(name, number) == file_name), None)
