"""Outlines: contours, the figures that paint them, and a canvas that records what a generator draws as figures."""
