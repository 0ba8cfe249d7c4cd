"""How soon the preview answers, measured in a real browser on the showcase."""

import contextlib
import re
import shutil
import signal
import statistics
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from measure import FIDDLEHEAD, HERE, OUT, row, seconds

# From a slider's input event until the new pixels are on the canvas.
MOVE = """([name, position]) => new Promise((done) => {
  const slider = document.querySelector(`[data-name=${name}] input[type=range]`), start = performance.now();
  new MutationObserver((_, watcher) => { watcher.disconnect(); done((performance.now() - start) / 1000); })
    .observe(document.getElementById("picture"), { attributeFilter: ["data-ticket"] });
  slider.value = Number(slider.value) + position;
  slider.dispatchEvent(new Event("input"));
})"""
# A frame, a node that is in it, and one of its sliders.
PLACES = [
    (100, "ifs", "exposure"),
    (190, "chaos", "ratio"),
    (310, "tree", "t1"),
    (410, "julia", "contrast"),
    (615, "tree", "t2"),
]


@contextlib.contextmanager
def preview_page(script: Path | str) -> Iterator[Page]:
    server = subprocess.Popen([*FIDDLEHEAD, "preview", script, "--no-browser"], stdout=subprocess.PIPE, text=True)
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1440, "height": 820})
            page.goto(re.search(r"http\S+", server.stdout.readline())[0])
            page.wait_for_selector("#picture[data-quality=full]", timeout=120_000)
            yield page
    finally:
        server.send_signal(signal.SIGINT)
        server.wait()


def settle(page: Page) -> None:
    page.wait_for_timeout(300)
    page.wait_for_selector("#picture[data-quality=full]", timeout=120_000)


def measure() -> None:
    script, drafts, reloads = Path(shutil.copy(HERE.parent / "scenes/showcase.py", OUT)), [], []
    with preview_page(script) as page:
        for number, node, slider in PLACES:
            page.locator("#scrubber").fill(str(number))
            page.locator("#nodes button", has_text=node).first.click()
            settle(page)
            drafts.append(statistics.median(page.evaluate(MOVE, [slider, -3]) for _ in range(11)))
            page.click(f"[data-name={slider}] .undo")
            settle(page)
            before, start = page.get_attribute("#picture", "data-ticket"), time.perf_counter()
            script.write_text(script.read_text().replace("fps=30", f'fps=30, background="#0b10{number % 100:02}"', 1))
            page.wait_for_selector(f"#picture:not([data-ticket='{before}'])")
            reloads.append(time.perf_counter() - start)
            settle(page)
            shutil.copy(HERE.parent / "scenes/showcase.py", script)
            settle(page)
    row("Preview: slider to draft", seconds(*drafts), "0.1 s", max(drafts) / 0.1, 1, at_most=True)
    row("Preview: save to picture", seconds(*reloads), "1 s", max(reloads), 1, at_most=True)
