"""One deep frame in Fractalshades, to a PNG: X Y HEIGHT LIMIT OUTPUT REPEATS. Prints its best time, after compiling."""

import shutil
import sys
import tempfile
import time
from pathlib import Path

import fractalshades as fs
from fractalshades.colors import cmap_register
from fractalshades.colors.layers import Color_layer
from fractalshades.models import Perturbation_mandelbrot
from fractalshades.postproc import Continuous_iter_pp, Postproc_batch

X, Y, HEIGHT, LIMIT, OUTPUT, REPEATS = sys.argv[1:]
ASPECT = 16 / 9


def draw(width: int) -> float:
    with tempfile.TemporaryDirectory() as folder:  # a new one each time, or it would reuse its results
        start = time.perf_counter()
        fractal = Perturbation_mandelbrot(folder)
        fractal.zoom(precision=40, x=X, y=Y, dx=str(float(HEIGHT) * ASPECT), nx=width, xy_ratio=ASPECT, theta_deg=0)
        fractal.calc_std_div(
            calc_name="deep",
            subset=None,
            max_iter=int(LIMIT),
            M_divergence=1e3,
            epsilon_stationnary=1e-3,
            calc_dzndc=False,
        )
        batch = Postproc_batch(fractal, "deep")
        batch.add_postproc("count", Continuous_iter_pp())
        plotter = fs.Fractal_plotter(batch)
        plotter.add_layer(Color_layer("count", func="np.log(x)", colormap=cmap_register["classic"], probes_z=[9, 10]))
        plotter.plot()
        took = time.perf_counter() - start
        shutil.copy(next(Path(folder).glob("*.png")), OUTPUT)
    return took


fs.settings.verbosity = 0
draw(64)
print(min(draw(1280) for _ in range(int(REPEATS))))
