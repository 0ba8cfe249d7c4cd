"""Sounds on the timeline: reading them, listening to them and mixing them."""
