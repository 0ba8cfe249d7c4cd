"""What a file holds that is not drawn as it asks, gathered for one notice."""

from fiddlehead.errors import shown

MOST_NAMED = 12  # of each kind
VALUE_WIDTH = 40  # characters


class Remarks:
    def __init__(self) -> None:
        self._left_out: dict[str, None] = {}  # sets that keep their order
        self._invalid: dict[str, None] = {}
        self._fonts: dict[str, None] = {}
        self._is_empty = False

    def leave_out(self, what: str) -> None:
        self._left_out[what] = None

    def cannot_read(self, name: str, value: str) -> None:
        self._invalid[f"{name}={shown(value, VALUE_WIDTH)}"] = None

    def substitute(self, asked: str, used: str) -> None:
        self._fonts[f"{used} for {shown(asked, VALUE_WIDTH)}"] = None

    def note_emptiness(self) -> None:
        self._is_empty = True

    def summary(self) -> str:
        """Empty if there is nothing to say."""
        kinds = {"left out": self._left_out, "values not understood": self._invalid, "fonts substituted": self._fonts}
        lists = [f"{heading}: {_listed(list(found))}" for heading, found in kinds.items() if found]
        return "; ".join(["it draws nothing", *lists] if self._is_empty else lists)


def _listed(names: list[str]) -> str:
    more = f", and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more
