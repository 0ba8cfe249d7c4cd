"""Runs the manual, the docstrings' examples and the scenes."""

import doctest
import importlib
import os
import re
import runpy
import subprocess
import sys
import types
from pathlib import Path

import pytest

import fiddlehead as fh
from fiddlehead.scene import script
from pictures import animation, picture, write_drums, write_tone
from running import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGES = [
    "fiddlehead",
    "fiddlehead.testing",
    "fiddlehead_ifs",
    "fiddlehead_chaos",
    "fiddlehead_julia",
    "fiddlehead_tree",
    "fiddlehead_flame",
    "fiddlehead_formula",
]


def blocks(page):
    """(file name or '', language, text) for each fenced block."""
    return re.findall(r"(?:<!-- file: (\S+) -->\n)?```(\w+)\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.fixture
def small(monkeypatch):
    """Every export is real, but small and of few frames."""
    save = fh.Scene.save
    monkeypatch.setattr(
        fh.Scene, "save", lambda scene, path, **given: save(scene, path, **given | {"size": (64, 36), "fps": 1})
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_code_blocks_run(page, cli, small, monkeypatch):
    write_tone("song.wav", 1)
    if "dance.wav" in page.read_text():
        write_drums("dance.wav", 40)
    monkeypatch.setitem(sys.modules, "manual", module := types.ModuleType("manual"))
    for name, language, text in blocks(page):
        if name:
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(text)
        if language == "python":
            exec(compile(text, page.name, "exec"), vars(module))
        for line in text.splitlines() if language == "sh" else ():
            assert line.startswith("fiddlehead "), "other commands go in a console block"
            cli(line.removeprefix("fiddlehead "))
    for name, value in list(vars(module).items()):
        if name.startswith("test_"):
            value()
        elif isinstance(value, type) and issubclass(value, fh.Generator) and value.__module__ == "manual":
            (scene := fh.Scene((64, 36), background=None)).add(value())
            assert scene.frame(0).any()


def test_the_hooks_example_works_when_installed(cli, install):
    install(
        "extras", next(text for name, _, text in blocks(ROOT / "docs/plugins.md") if name == "fiddlehead_extras.py")
    )
    Path("mine.swatches").write_text("red blue")
    cli("draw star tips=3..9 --size 32x32 --duration 1 --fps 3 -o star.levels")
    assert len(Path("star.levels").read_text().split()) == 3
    assert fh.Palette("mine.swatches") == fh.Palette(["red", "blue"]) and len(fh.Palette("lagoon").colors) == 3
    dot = (scene := fh.Scene()).add(fh.Circle(0))
    scene.play(dot.to(radius=3), ease="thirds")
    assert dot.at(0.5).radius == 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_parameter_tables_are_current(page):
    text = page.read_text()
    assert runpy.run_path(str(ROOT / "scripts/parameter_tables.py"))["refreshed"](text) == text, "run make docs"
    for file, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([^):]+)\)", text)):
        target = page.parent / file if file else page
        assert target.exists(), target
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text()) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], anchor


@pytest.mark.parametrize("package", PACKAGES)
def test_every_public_name_has_an_example_that_runs(package):
    module, runner = importlib.import_module(package), doctest.DocTestRunner()
    for name in sorted(set(module.__all__) - {"hookimpl", "CHECKS"}):
        scope = {"fh": fh, **vars(module)}
        found = doctest.DocTestFinder().find(getattr(module, name), name, module=False, globs=scope)
        assert any(test.examples for test in found), name
        assert not any(runner.run(test).failed for test in found), name


@pytest.mark.parametrize("path", sorted((ROOT / "scenes").glob("*.py")), ids=lambda path: path.name)
def test_scenes_render(path):
    assert len(path.read_text().splitlines()) < 60
    for scene in {value for value in vars(script.run(path)).values() if isinstance(value, fh.Scene)}:
        if not scene.duration:  # a print
            assert picture(scene.save("scene.png", size=(96, 54))).std() > 10
            continue
        frames = animation(scene.save("scene.apng", size=(96, 54), fps=4 / scene.duration))[0]
        assert len(frames) == 4 and len({frame.tobytes() for frame in frames}) > 2


def test_the_manual_and_the_scenes_type_check():
    for page in PAGES:
        code = "\n".join(text for _, language, text in blocks(page) if language == "python")
        Path(f"page_{page.stem.replace('-', '_')}.py").write_text(code)
    Path("misspelt.py").write_text("import fiddlehead as fh\nfh.Circle(radus=1)\nfh.Circle().fill.upper()")
    sources = os.pathsep.join(str(ROOT / folder) for folder in ("framework", "plugins"))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", ".", ROOT / "scenes"]
    report = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"MYPYPATH": sources}).stdout
    assert set(re.findall(r"(?m)^(\S+): error", report)) == {"misspelt.py:2", "misspelt.py:3"}, report


def test_the_api_reference_is_current():
    made = runpy.run_path(str(ROOT / "scripts/api_reference.py"))["page"]()
    assert made == (ROOT / "docs/api.md").read_text("utf-8"), "run make docs"


def test_the_gallery_is_small():
    assert 0 < sum(file.stat().st_size for file in (ROOT / "renders/gallery").iterdir()) < 10_000_000
