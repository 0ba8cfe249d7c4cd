from typing import Any

PLACES: dict[str, dict[str, Any]] = {}
