"""Text in an SVG: its fonts and its layout."""
