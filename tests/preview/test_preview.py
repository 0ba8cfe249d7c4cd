import http.client
import json
import math
import os
import re
import signal
import threading
import time
import wave
from pathlib import Path

import numpy as np
import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

import fiddlehead as fh
from fiddlehead.preview.session import Session
from fiddlehead.preview.source import PreviewSource
from fiddlehead.scene.scene import film_of
from fiddlehead_julia import find_minibrot
from pictures import video
from running import BROWSER, spawn, wait_for

SCRIPT = """
import fiddlehead as fh
from fiddlehead_julia import Julia
from look import FILL

scene = fh.Scene((320, 180), fps=10, camera=fh.Camera((0, 0), 6))
dot = scene.add(fh.Circle(1, FILL))
scene.add(Julia(max_iter=40), (-3.5, 0))
scene.play(dot.to(radius=2), duration=2)
scene.wait(1)
"""


@pytest.fixture
def project(own_folder):
    Path("scene.py").write_text(SCRIPT)
    Path("look.py").write_text("FILL = 'red'")


@pytest.fixture
def server(project):
    process = spawn("preview scene.py --no-browser")
    yield process, int(re.search(r":(\d+)/", process.stdout.readline())[1])
    process.send_signal(signal.SIGINT)
    assert [line for line in process.communicate(timeout=30)[1].splitlines() if "compiling" not in line] == []


@pytest.fixture
def page(server):
    if BROWSER is None:
        pytest.skip("no Chromium on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)
        page, faults = browser.new_context(permissions=["clipboard-read", "clipboard-write"]).new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: faults.extend([request.url] * ("//127.0.0.1:" not in request.url)))
        expect.set_options(timeout=120_000)
        page.goto(f"http://127.0.0.1:{server[1]}/")
        expect(page.locator("#picture")).to_have_attribute("data-quality", "full")
        yield page
        browser.close()
        assert not faults


def shows(page, x, y, color):
    """Wait until the world's point (x, y), in the scene's own view, has the colour."""
    pixel = (
        f"document.getElementById('picture').getContext('2d').getImageData({160 + 30 * x}, {90 - 30 * y}, 1, 1).data"
    )
    for _ in range(1200):
        if (seen := page.evaluate(f"[...{pixel}]")) == [round(255 * part) for part in fh.Color(color)]:
            return
        page.wait_for_timeout(25)
    raise AssertionError(f"the pixel stayed {seen}")


def test_time_view_controls_copy_and_export(page):
    expect(page.locator("#keys button")).to_have_count(3)
    page.keyboard.press("ArrowRight")
    expect(page.locator("#clock")).to_contain_text("frame 1")
    page.keyboard.press("ArrowDown")
    shows(page, 1.5, 0, "red")
    page.keyboard.press("Space")
    expect(page.locator("#clock")).not_to_contain_text("frame 20")
    page.click("#play")
    page.locator("#scrubber").fill("0")

    page.locator("[data-name=radius] input[type=range]").fill("1000")
    page.locator("[data-name=fill] input[type=color]").fill("#00ff00")
    shows(page, 2.3, 0, "lime")
    page.click("[data-name=radius] .undo")
    shows(page, 2.3, 0, "#0b1020")

    box = page.locator("#picture").bounding_box()
    page.mouse.move(x := box["x"] + box["width"] / 2, y := box["y"] + box["height"] / 2)
    page.mouse.wheel(0, -400)
    shows(page, 0, 2, "lime")
    page.mouse.down()
    page.mouse.move(x + box["height"] / 2, y, steps=3)
    page.mouse.up()
    shows(page, 4.5, 0, "lime")
    page.click("#home")

    page.click("#nodes >> text=julia")
    pad = page.locator("[data-name=c] .pad[data-view]")
    (x, _, height), box = map(float, pad.get_attribute("data-view").split()), pad.bounding_box()
    pad.click(position={"x": box["width"] / 2 - x * box["height"] / height, "y": box["height"] / 2})
    page.click("[data-name=palette] [title=ember]")
    expect(page.locator("[data-name=seed]")).to_be_hidden()
    page.click("#copy")
    expect(page.locator("#status")).to_have_text("Copied")
    exec(page.evaluate("navigator.clipboard.readText()"), made := {})
    julia = film_of(made["scene"]).graph.nodes()[0].content.settled(0)
    assert abs(julia.c) < 0.05 and julia.palette == fh.Palette("ember") and julia.max_iter == 40

    Path("scene.mp4").write_text("mine")
    page.click("#export")
    expect(page.locator("#status")).to_have_text("Wrote scene-2.mp4")
    frames = video("scene-2.mp4", (320, 180))
    assert len(frames) == 30 and frames[0, 90, 160, 1] > 250 and Path("scene.mp4").read_text() == "mine"


def test_an_option_runs_the_script_again_and_outlives_reloads(page):
    script = SCRIPT.replace("Circle(1, FILL)", "Circle(fh.option('radius', 1.0), fh.option('ink', fh.Color(FILL)))")
    Path("scene.py").write_text(script)
    page.locator("#options [data-name=radius] input[type=range]").fill("1000")
    page.locator("#options [data-name=ink] input[type=color]").fill("#00ff00")
    shows(page, 2.3, 0, "lime")
    Path("scene.py").write_text(script + "scene.add(fh.Rect(1, 1, 'blue'), (4, 2)); scene.wait(1)")
    expect(page.locator("#clock")).to_contain_text("4.00 s")
    page.reload()
    shows(page, 2.3, 0, "lime")
    page.click("#options [data-name=radius] .undo")
    shows(page, 2.3, 0, "#0b1020")
    page.click("#export")
    expect(page.locator("#status")).to_have_text("Wrote scene.mp4")
    assert video("scene.mp4", (320, 180))[0, 90, 160, 1] > 250


def test_saving_reloads_in_place_and_an_error_shows_as_text(page):
    page.locator("#scrubber").fill("20")
    Path("look.new").write_text("FILL = 'blue'")
    os.replace("look.new", "look.py")  # noqa: PTH105 - as editors do
    shows(page, 1.5, 0, "blue")
    Path("scene.py").write_text(SCRIPT + "raise ValueError('<img src=x>')")
    expect(page.locator("#error")).to_contain_text("scene.py:11: ValueError: <img src=x>")
    shows(page, 1.5, 0, "blue")
    Path("scene.py").write_text(SCRIPT.replace("FILL))", "'gold'))"))
    expect(page.locator("#error")).to_be_hidden()
    shows(page, 1.5, 0, "gold")
    expect(page.locator("#clock")).to_contain_text("frame 20")


def load(page, script):
    Path("scene.py").write_text("import fiddlehead as fh\n" + script)
    page.wait_for_selector("#nodes >> text=julia", state="detached")


def on_screen(page, x, y):
    box = page.locator("#picture").bounding_box()
    return box["x"] + box["width"] / 2 + x * box["height"] / 6, box["y"] + box["height"] * (0.5 - y / 6)


def copied(page):
    page.click("#copy")
    expect(page.locator("#status")).to_have_text("Copied")
    exec(page.evaluate("navigator.clipboard.readText()"), made := {})
    return film_of(made["scene"]).graph.nodes()[0].content.settled(0)


def test_the_tree_a_click_the_pad_and_dragged_triangles(page):
    page.mouse.click(*on_screen(page, -3.5, 0))
    expect(page.locator("#nodes [aria-selected=true]")).to_contain_text("julia")
    pad = page.locator("[data-name=c] .pad[data-view]")
    x, _, height = map(float, pad.get_attribute("data-view").split())
    alpha = "(canvas, c) => canvas.getContext('2d').getImageData(c, 200, 1, 1).data[3]"
    assert [pad.locator("canvas").evaluate(alpha, 300 + (c - x) * 400 / height) for c in (-1, 0, 1)] == [255, 255, 0]
    expect(page.locator("[data-name=stroke_width]")).to_be_hidden()
    page.select_option("[data-name=style] select", "border")
    expect(page.locator("[data-name=stroke_width]")).to_be_visible()

    load(
        page,
        """from fiddlehead_ifs import IFS
scene = fh.Scene((320, 180), camera=fh.Camera((0, 0), 6))
group = scene.add(fh.Group(), name="garden", scale=4, position=(-2, -2))
scene.add(fh.Text("Hello", size=0.1), parent=group, position=(1.4, 0))
scene.add(IFS("0.5 0 0 0.5 0 0; 0.5 0 0 0.5 0.5 0; 0.5 0 0 0.5 0.25 0.5"), parent=group)""",
    )
    expect(page.locator("#nodes span")).to_have_text(["garden", "Hello", "ifs"])
    page.click("#nodes i >> nth=0")
    expect(page.locator("#nodes >> text=Hello")).to_be_hidden()
    Path("scene.py").write_text(Path("scene.py").read_text().replace("garden", "park"))
    expect(page.locator("#nodes span").first).to_have_text("park")
    page.wait_for_selector("#nodes [aria-selected=true]", state="attached")
    assert page.locator("#nodes >> text=Hello").is_hidden()
    page.mouse.click(*on_screen(page, 0, -0.8))  # in the largest hole
    expect(page.locator("#nodes [aria-selected=true]")).to_be_visible()
    expect(page.locator("#overlay polygon[data-handle]")).to_have_count(3)
    page.mouse.move(*on_screen(page, 0, 0.7))
    page.mouse.down()
    page.mouse.move(*on_screen(page, 1, 0.7), steps=3)
    page.mouse.up()
    page.click("text=New seed")
    ifs = copied(page)
    assert ifs.seed and ifs.maps[0] == (0.5, 0, 0, 0.5, 0, 0)
    assert ifs.maps[2] == pytest.approx((0.5, 0, 0, 0.5, 0.5, 0.5), abs=0.01)
    page.click("[data-name=maps] .undo")
    expect(page.locator("#release")).to_be_hidden()


def test_a_dive_by_the_wheel_and_the_finder_can_be_retraced_and_kept(page):
    scene = "scene = fh.Scene((64, 36), camera=fh.Camera((0, 1), 1e-3))"
    load(page, f"from fiddlehead_julia import Mandelbrot\n{scene}\nscene.add(Mandelbrot())")
    page.evaluate(
        """(deltaY) => {
            const box = document.getElementById("picture").getBoundingClientRect();
            const middle = {clientX: {value: box.x + box.width / 2}, clientY: {value: box.y + box.height / 2}};
            const event = () => Object.defineProperties(new WheelEvent("wheel", {deltaY}), middle);
            for (let turn = 0; turn < 4; turn++) document.getElementById("stage").dispatchEvent(event());
        }""",
        -500 * math.log(1e10),
    )
    expect(page.locator("#depth")).to_have_text("height 1e-43")
    page.click("#actions >> text=Find minibrot")
    found = find_minibrot((0, 1), 1e-43)
    expect(page.locator("#depth")).to_have_text(f"height {found.location.height:.3g}")
    page.click("#back")
    expect(page.locator("#depth")).to_have_text("height 1e-43")
    page.keyboard.press("]")
    page.click("#copy")
    expect(page.locator("#status")).to_have_text("Copied")
    exec(page.evaluate("navigator.clipboard.readText()"), made := {})
    page.select_option("#format", "kfr")
    page.click("#export")
    expect(page.locator("#status")).to_have_text("Wrote scene.kfr")
    for view in (made["scene"].camera.at(0), fh.load("scene.kfr").location):
        assert abs(np.subtract(view.center, found.location.center)).max() < 1e-5 * found.location.height
        assert view.rotation == pytest.approx(found.location.rotation)


def test_a_film_s_chapters_are_on_the_scrubber(page):
    parts = "sea, sand = (fh.Scene((320, 180), background=each) for each in ('blue', 'yellow'))\n"
    load(page, parts + "sea.wait(2); sand.wait(2); film = fh.join(sea, sand)")
    page.click("#chapters >> text=Sand")
    shows(page, 0, 0, "yellow")
    expect(page.locator("#chapters [aria-current=true]")).to_have_text("Sand")
    expect(page.locator("#play")).to_be_in_viewport(ratio=1)


def test_play_keeps_to_the_clock_with_its_sound_and_waits_for_frames(page):
    with wave.open("tone.wav", "wb") as tone:
        tone.setparams((1, 2, 8000, 0, "NONE", ""))
        tone.writeframes((9000 * np.sin(np.arange(8000))).astype("<i2").tobytes())
    load(page, SCRIPT.replace("scene.add(Julia", "#") + "scene.sound('tone.wav', at=1.5)")
    page.evaluate("""() => {
        window.now = 1000; performance.now = () => window.now;
        Object.defineProperty(AudioContext.prototype, "outputLatency", { value: 0 });
        AudioBufferSourceNode.prototype.stop = () => { window.heard = null; };
        AudioBufferSourceNode.prototype.start = function (_, offset) {
            window.heard = [offset, this.buffer.getChannelData(0).findIndex((x) => x > 0.05) / this.buffer.sampleRate];
        };
    }""")
    page.locator("#scrubber").fill("5")
    delayed = []
    page.route("**/api/reel", lambda route: delayed.append(route))
    page.click("#play")
    page.evaluate("window.now += 1000")
    expect(page.locator("#waiting")).to_be_visible()
    assert "frame 5" in page.inner_text("#clock") and not page.evaluate("window.heard")
    page.unroute("**/api/reel")
    expect(page.locator("#picture")).to_have_attribute("data-quality", "reel")
    assert page.evaluate("window.heard") == pytest.approx([0.5, 1.5], abs=0.01)
    page.evaluate("window.now += 1750")
    expect(page.locator("#clock")).to_contain_text("frame 22")
    page.evaluate("window.now += 1000")  # and round again
    expect(page.locator("#clock")).to_have_text(re.compile("frame 2$"))
    assert page.evaluate("window.heard[0]") == pytest.approx(0.2)
    page.click("#mute")
    assert page.evaluate("window.heard") is None
    page.click("#play")
    expect(page.locator("#picture")).to_have_attribute("data-quality", "full")


def test_only_its_own_page_is_answered_and_no_file_is_served(server):
    process, port = server

    def status(path, body=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", port)
        connection.request("POST" if body else "GET", path, json.dumps(body) if body else None, headers)
        return connection.getresponse().status

    listening = [each.laddr.ip for each in psutil.Process(process.pid).net_connections() if each.status == "LISTEN"]
    assert listening == ["127.0.0.1"] and status("/") == status("/api/state", Host=f"localhost:{port}") == 200
    assert status("/", Host=f"elsewhere.test:{port}") == status("/api/export", {"format": "png"}, Origin="null") == 403
    assert status("/api/state", Origin="http://127.0.0.1:1") == 403
    assert {status(path) for path in ("/scene.py", "/../server.py", "/%2e%2e/server.py", "/index.html")} == {404}
    Path("mine.map").write_text("1 2 3")
    assert status("/api/frame", {"held": {"1": {"palette": "mine.map"}}}) == 400
    assert status("/api/frame", {"held": {"1": {"palette": {"colors": "mine.map"}}}}) == 400


def pixels(body):
    length = int.from_bytes(body[:4], "little")
    return np.frombuffer(body[4 + length :], np.uint8).reshape(*json.loads(body[4 : 4 + length])["size"][::-1], 4)


def test_the_full_frame_is_the_exports_and_stale_requests_are_dropped(project):
    (session := Session(PreviewSource("scene.py"))).reload()
    old, new = session.ticket(), session.ticket()
    assert session.frame(old, {"t": 1}) is None
    assert np.array_equal(pixels(session.frame(new, {"t": 1})), session.scene.frame(1))


def test_a_long_frame_gives_way_to_a_newer_request():
    (session := Session(PreviewSource("ifs", ["points=1e11"]))).reload()
    ticket = session.ticket()
    threading.Timer(0.5, session.ticket).start()
    assert session.frame(ticket, {"t": 5}) is None
    assert pixels(session.frame(session.ticket(), {"t": 5, "draft": True})).shape == (360, 640, 4)


def test_the_z_control_reorders(project):
    Path("scene.py").write_text(SCRIPT + "scene.add(fh.Circle(1, 'blue'))")
    (session := Session(PreviewSource("scene.py"))).reload()
    for z, color in ((0, [0, 0, 255]), (1, [255, 0, 0])):
        frame = pixels(session.frame(session.ticket(), {"t": 3, "held": {"0": {"z": z}}}))
        assert frame[90, 160, :3].tolist() == color


@pytest.fixture
def watching():
    """Previews a script, with no server."""
    sessions = []

    def watch(name):
        sessions.append(session := Session(PreviewSource(name)))
        session.reload()
        session.start(session.watch)
        return session

    yield watch
    for session in sessions:
        session.close()


def saved_until(path, text, condition):
    """Save again and again, since there is no telling when the watch has begun."""

    def save():
        Path(path).parent.mkdir(exist_ok=True)
        Path(path).write_text(text)
        time.sleep(0.3)
        return condition()

    wait_for(save, 60)


def test_a_script_reached_by_a_link_reloads(watching):
    Path("real").mkdir()
    Path("real/scene.py").write_text(SCRIPT)
    Path("real/look.py").write_text("FILL = 'red'")
    Path("link.py").symlink_to("real/scene.py")
    session = watching("link.py")
    saved_until("real/scene.py", SCRIPT + "scene.wait(4)", lambda: session.scene.duration == 7)


@pytest.mark.parametrize("use", ["fh.Palette('colors/mine.map')", "fh.load('colors/mine.map')"])
def test_a_file_that_was_missing_reloads_once_it_is_made(watching, use):
    Path("scene.py").write_text(f"import fiddlehead as fh\n{use}\nscene = fh.Scene()")
    session = watching("scene.py")
    assert "no such file" in session.error
    saved_until("colors/mine.map", "0 0 0\n255 0 0", lambda: not session.error)


def test_a_flame_is_bred_in_a_grid_edited_undone_and_exported(page):
    flame = "Flame(style='wild', seed=6, points=2e5)"
    load(page, f"from fiddlehead_flame import Flame\nscene = fh.Scene((320, 180))\nscene.add({flame})")
    page.click("#actions >> text=Mutate")
    expect(page.locator("#alternatives")).to_have_attribute("data-drawn", "1")
    pictures = page.eval_on_selector_all("#alternatives canvas", "(all) => all.map((each) => each.toDataURL())")
    assert len(set(pictures)) == 9
    page.click("[aria-label='Alternative 2']")
    expect(page.locator("#alternatives")).to_have_attribute("data-drawn", "2")
    assert page.eval_on_selector("#alternatives .current canvas", "(each) => each.toDataURL()") == pictures[1]
    page.click("#undo")
    expect(page.locator("#alternatives")).to_have_attribute("data-drawn", "3")
    assert page.eval_on_selector("#alternatives .current canvas", "(each) => each.toDataURL()") == pictures[4]
    page.click("[aria-label='Alternative 8']")
    expect(page.locator("#alternatives")).to_have_attribute("data-drawn", "4")
    page.keyboard.press("Escape")
    expect(page.locator("#alternatives")).to_be_hidden()

    page.click("#parts >> text=Map 1")
    first = page.locator("#parts details").first
    first.locator("[data-name=add] select").select_option("blade")
    first.locator("[data-name=blade] input[type=text]").fill("0.03")
    page.keyboard.press("Enter")
    page.wait_for_function(
        "() => document.querySelector('#controls [data-name=maps] input').value.includes('\"blade\":0.03')"
    )
    edited = copied(page)
    assert edited.maps[0].variations["blade"] == 0.03 and edited.location
    page.select_option("#format", "flam3")
    page.click("#export")
    expect(page.locator("#status")).to_have_text("Wrote scene.flame")
    assert [each.variations for each in fh.load("scene.flame").maps] == [each.variations for each in edited.maps]
    first.locator("[data-name=remove] select").select_option("blade")
    expect(first.locator("[data-name=blade]")).to_have_count(0)
    page.click("#undo")
    expect(first.locator("[data-name=blade] input[type=text]")).to_have_value("0.03")
