"""Rebuilds renders/gallery from the scenes."""

import sys
from pathlib import Path

from fiddlehead import script
from fiddlehead.cli import main

ROOT = Path(__file__).resolve().parent.parent
GALLERY = ROOT / "renders/gallery"
SIZE = (1280, 720)
# The scene, and the time to show; None is its end.
STILLS = {
    "chaos_lesson": 9.6,
    "chaos_rules": None,
    "ifs_algorithms": 2.0,
    "julia_atlas": 8.9,
    "julia_orbits": 4.5,
    "julia_styles": None,
    "light": 1.1,
    "morphs": 1.4,
    "tree_kinds": None,
    "zoom_deep": None,
    "zoom_endless": 0,
}


def screenshot() -> None:
    sys.path.append(str(ROOT / "benchmarks"))
    from preview_latency import preview_page

    with preview_page(ROOT / "scenes/showcase.py") as page:
        page.locator("#scrubber").fill("410")
        page.click("#nodes >> text=julia")
        page.wait_for_selector("#picture[data-quality=draft]")
        page.wait_for_selector("#picture[data-quality=full]", timeout=120_000)
        page.screenshot(path=GALLERY / "preview.jpg", quality=88)


if __name__ == "__main__":
    sys.path += [str(folder) for folder in ROOT.glob("plugins/*/src")]
    stills = {name: (ROOT / f"scenes/{name}.py", at) for name, at in STILLS.items()}
    stills |= {path.parent.name: (path, None) for path in ROOT.glob("plugins/*/scene.py")}
    for name, (path, at) in stills.items():
        script.pick(script.run(path), None).save(GALLERY / f"{name}.jpg", size=SIZE, at=at, quality="standard")
    main(["draw", "ifs", "--sheet", "preset", "--size", "1600x900", "-o", str(GALLERY / "ifs_presets.jpg")])
    showcase = script.pick(script.run(ROOT / "scenes/showcase.py"), None)
    showcase.save(GALLERY / "showcase.gif", size="600x338", fps=15, quality="standard", max_size="7MB")
    screenshot()
