"""The base class of all that can be drawn, and its parameters."""
