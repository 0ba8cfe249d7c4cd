"""For plugin authors' tests: a conformance check, and comparison with reference frames."""

from fiddlehead.testing.conformance import CHECKS, check_generator
from fiddlehead.testing.reference import check_frame

__all__ = ["CHECKS", "check_frame", "check_generator"]
