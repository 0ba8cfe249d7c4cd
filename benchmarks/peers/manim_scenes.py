"""The benchmark's movies, written for Manim."""

import manim
import numpy as np


class Triangle(manim.Scene):
    def construct(self):
        corners, point, points = np.array([(0, 0, 0), (4, 0, 0), (2, 12**0.5, 0)]), np.zeros(3), []
        for choice in np.random.default_rng(0).integers(3, size=100_000):
            points.append(point := (point + corners[choice]) / 2)
        cloud = manim.PMobject(stroke_width=1).add_points(np.array(points) + np.array((-6, -3.6, 0)), color=manim.PINK)
        self.add(cloud)
        for step in ((0, 3.6, 0), (8, 0, 0), (-8, -3.6, 0)):
            self.play(cloud.animate.shift(np.array(step)), run_time=10 / 3, rate_func=manim.linear)


class Tree(manim.Scene):
    def construct(self):
        roof, level = np.array([1j, 0.15 + 1.5j, 0.65 + 1.6j, 1 + 1j]), [(-1.1 - 3.55j, 2.18)]
        for depth in range(9):
            color = manim.interpolate_color(manim.PURPLE, manim.PINK, depth / 8)
            squares = manim.VGroup(
                *(
                    manim.Polygon(
                        *((z.real, z.imag, 0) for z in origin + base * np.array([0, 1, 1 + 1j, 1j])),
                        stroke_width=0,
                    )
                    for origin, base in level
                )
            ).set_fill(color, 1)
            self.play(manim.FadeIn(squares), run_time=1)
            level = [(o + b * roof[k], b * (roof[k + 1] - roof[k])) for o, b in level for k in range(3)]
