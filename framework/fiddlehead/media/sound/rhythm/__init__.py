"""Fits a tempo, beats and bars to a sound."""
