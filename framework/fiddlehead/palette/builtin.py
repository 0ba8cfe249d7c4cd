"""The built-in palettes. Each runs from dark to light, to glow on a dark background."""

from fiddlehead.palette.palette import Palette

PALETTES = {
    "fern": Palette(["#0b5d51", "#15925a", "#4cc75a", "#b4ec6a", "#f6ffd2"]),
    "ember": Palette(["#3b0f52", "#8f1a66", "#e0413f", "#fc9a2f", "#ffe58a", "#fffdf0"]),
    "glacier": Palette(["#1d2f8f", "#1c6fd6", "#2dbdf0", "#9df0f5", "#f6ffff"]),
    "aurora": Palette(["#7a4dff", "#2f8bff", "#14d3d0", "#5df08a", "#eef77a"]),
    "sunset": Palette(["#6a4cf5", "#c93fd1", "#ff4f81", "#ff9245", "#ffe066"]),
    "blossom": Palette(["#43306b", "#7a3678", "#bd4580", "#f26d94", "#ffb3b4", "#fff3dc"]),
    "forest": Palette(["#1d4a5c", "#126b68", "#149e72", "#5fd068", "#d6f07a", "#fffbd6"]),
    "nebula": Palette(["#0f1238", "#1b2470", "#2458bd", "#35a9e0", "#c9f3ee", "#ffd36b", "#f7792f", "#b8255f"]),
    "classic": Palette(["#1a0000", "#7a0000", "#e01800", "#ff9a00", "#ffff40"]),
    "gold": Palette(["#5c3208", "#a86a12", "#e8ac2e", "#ffe08a", "#fffbe8"]),
    "ink": Palette(["#6c7a96", "#2c3850", "#0a0e1a"]),
    "prism": Palette(["#ff5470", "#ffb347", "#8fe86a", "#22d3d8", "#5b8cff", "#c86bfa"], cyclic=True),
}
