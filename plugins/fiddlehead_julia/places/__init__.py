"""Places in the Mandelbrot set: named ones, and those that are found."""
