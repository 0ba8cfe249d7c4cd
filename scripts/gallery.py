"""Rebuilds renders/gallery from the scenes; or, given names, only those pictures."""

import functools
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

import fiddlehead as fh
from fiddlehead.cli import main
from fiddlehead.scene import script
from fiddlehead_ifs import Collage, zoom_loop

ROOT = Path(__file__).resolve().parent.parent
GALLERY = ROOT / "renders/gallery"
SIZE = (1024, 576)
JPEG_QUALITY = 85
LARGEST_JPEG = 200_000  # bytes


class Still(NamedTuple):
    at: float | None = None  # by default, the scene's end
    size: tuple[int, int] = SIZE


# Each is of the scene that has its name.
STILLS = {
    "chaos_film.jpg": Still(27),
    "chaos_lesson.jpg": Still(9.6),
    "chaos_rules.jpg": Still(),
    "formulas.jpg": Still(),
    "ifs_algorithms.jpg": Still(),
    "julia_atlas.jpg": Still(8.9),
    "julia_orbits.jpg": Still(4.5),
    "julia_styles.jpg": Still(),
    "lesson.jpg": Still(),
    "light.jpg": Still(2),
    "logo.png": Still(1, (900, 315)),
    "music_bars.jpg": Still(6.6, (480, 480)),
    "music_loop.jpg": Still(2.1, (270, 480)),
    "outlines.jpg": Still(6.1),
    "poster.jpg": Still(size=(420, 594)),
    "showcase.jpg": Still(),
    "tree_kinds.jpg": Still(),
    "zoom_deep.jpg": Still(),
    "zoom_endless.jpg": Still(0),
}
# What follows `fiddlehead draw`.
DRAWN = {
    "flame": "flame preset=astrolabe --height 1.1 --size 1024x576",
    "flame_presets": "flame --sheet preset --size 1120x800",
    "formula_presets": "formula --sheet preset --size 1280x640",
    "ifs_presets": "ifs --sheet preset --size 1280x720",
    "places": "mandelbrot --sheet preset --size 1200x560",
}


def scene_of(name: str) -> fh.Scene:
    return script.pick(script.run(ROOT / f"scenes/{name}.py"), None)


def save_still(path: Path, still: Still, out: Path) -> None:
    script.pick(script.run(path), None).save(out, size=still.size, at=still.at, quality="standard")


def drawn(words: str, out: Path) -> None:
    if main(["draw", *words.split(), "--quality", "standard", "-o", str(out)]):
        sys.exit(f"{out.name} could not be drawn")


def opening(out: Path) -> None:
    scene_of("night").save(out, size=(1080, 540), fps=15, quality="standard", max_size="5.7MB")


def morphs(out: Path) -> None:
    """A row for each of the scene's first three morphs, which start every 3 s and last 2.5 s."""
    scene = scene_of("morphs")
    with tempfile.TemporaryDirectory() as folder:

        def cell(time: float) -> np.ndarray:
            return np.array(Image.open(scene.save(f"{folder}/cell.png", size=(240, 240), at=time)).convert("RGB"))

        rows = [[cell(3 * row + 0.5 + 2.5 * share) for share in (0, 0.35, 0.5, 0.65, 1)] for row in range(3)]
    Image.fromarray(np.vstack([np.hstack(row) for row in rows])).save(out, quality=JPEG_QUALITY, subsampling=0)


def simulations(out: Path) -> None:
    from fiddlehead_simulations import FlowField, GrayScott, Life

    scene = fh.Scene(SIZE, camera=fh.Camera((0, 0), 9))
    for column, (simulation, x) in enumerate([(GrayScott(), 0), (FlowField(), 4.6), (Life(), -4.6)]):
        panel = scene.add(fh.View(5.3, 9, fh.Camera((x, 0), 9)), (5.35 * (column - 1), 0))
        scene.add(simulation, parent=panel)
    scene.save(out, quality="standard")


def collage(out: Path) -> None:
    """A word, and under it three stages of the zoom into it."""
    whole, zoom = fh.Scene(), fh.Scene()
    whole.add(Collage())
    zoom.play(zoom_loop(zoom, zoom.add(Collage())), duration=1)
    top = np.array(Image.fromarray(whole.frame()[270:810, :, :3]).resize((1152, 324)))
    stages = [Image.fromarray(zoom.frame(time)[..., :3]).reduce(5) for time in (0.45, 0.75, 1)]
    picture = np.vstack(
        [top, np.hstack([np.pad(np.array(each)[:, 4:-4], [(0, 0), (4, 4), (0, 0)]) for each in stages])]
    )
    Image.fromarray(picture).save(out, quality=JPEG_QUALITY, optimize=True)


def screenshot(source: Path | str, frame: int | None, node: str, out: Path) -> None:
    sys.path.append(str(ROOT / "benchmarks"))
    from preview_latency import preview_page, settle

    with preview_page(source) as page:
        if frame is not None:
            page.locator("#scrubber").fill(str(frame))
        page.locator("#nodes button", has_text=node).first.click()
        settle(page)
        page.wait_for_selector(".pad.full:not([data-view])", state="detached")
        page.screenshot(path=out, quality=JPEG_QUALITY)


def keep_small(path: Path) -> None:
    """Every version of a picture stays in the history."""
    if path.suffix == ".jpg" and path.stat().st_size > LARGEST_JPEG:
        with Image.open(path) as picture:
            picture.load()
        for quality in range(JPEG_QUALITY, 0, -5):
            picture.save(path, quality=quality, optimize=True, progressive=True)
            if path.stat().st_size <= LARGEST_JPEG:
                break


def makers() -> dict[str, Callable[[Path], None]]:
    found: dict[str, Callable[[Path], None]] = {"night.webp": opening, "morphs.jpg": morphs}
    found["simulations.jpg"] = simulations
    found["collage.jpg"] = collage
    for name, still in STILLS.items():
        found[name] = functools.partial(save_still, ROOT / f"scenes/{Path(name).stem}.py", still)
    for name in ("attractors", "lsystems"):
        found[f"{name}.jpg"] = functools.partial(save_still, ROOT / f"plugins/{name}/scene.py", Still())
    for name, words in DRAWN.items():
        found[f"{name}.jpg"] = functools.partial(drawn, words)
    found["preview.jpg"] = functools.partial(screenshot, ROOT / "scenes/showcase.py", 615, "julia")
    found["handles.jpg"] = functools.partial(screenshot, "ifs", None, "ifs")
    return found


if __name__ == "__main__":
    sys.path += [str(folder) for folder in ROOT.glob("plugins/*/src")]
    for name, make in makers().items():
        if Path(name).stem in sys.argv[1:] or not sys.argv[1:]:
            make(GALLERY / name)
            keep_small(GALLERY / name)
