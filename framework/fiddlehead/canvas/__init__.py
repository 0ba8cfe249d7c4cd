"""What a generator draws with: cairo, and the bulk marks that do the heavy work."""

from fiddlehead.canvas.canvas import Canvas

__all__ = ["Canvas"]
