"""Fractint's formulas and locations."""
