import json
import sys
from pathlib import Path

import pytest

import fiddlehead as fh
from fiddlehead.plugin.registry import KINDS, registry
from pictures import picture
from running import finished


def offering(name, color="red"):
    return (
        f"class Mine(fh.Circle):\n    name = {name!r}\n    fill = {color!r}\n"
        "@fh.hookimpl\ndef fiddlehead_generators():\n    return [Mine]\n"
    )


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("import not_there", "ModuleNotFoundError"),
        ("raise SystemExit(3)", "SystemExit"),
        ("@fh.hookimpl\ndef fiddlehead_generator(): return []", "did you mean 'fiddlehead_generators'"),
        ("def fiddlehead_generators(): return []", "lacks @fh.hookimpl"),
        ("@fh.hookimpl\ndef fiddlehead_generators(extra): return []", "extra"),
        ("@fh.hookimpl\ndef fiddlehead_generators(): return [fh.Circle()]", "list of fh.Generator subclasses"),
        ("@fh.hookimpl\ndef fiddlehead_generators(): pass", "returned None"),
        ("@fh.hookimpl\ndef fiddlehead_palettes(): return ['red']", "dict of palettes"),
        ("@fh.hookimpl\ndef fiddlehead_easings(): return 1 / 0", "ZeroDivisionError"),
        ("fiddlehead_api = 99", "needs plugin API 99"),
        ("fiddlehead_api = '2'", "needs plugin API 2, and this Fiddlehead has 1"),
        ("fiddlehead_api = 2\nclass Heat(fh.NotYetThere): pass", "needs plugin API 2"),
        ("from fiddlehead import NotYetThere\nfiddlehead_api: int = 3", "needs plugin API 3"),
        ("fiddlehead_api = 'new'", "must be a number; this Fiddlehead has plugin API 1"),
    ],
)
def test_a_broken_plugin_harms_nothing_else(cli, install, source, reason):
    install("bad", source)
    install("good", offering("dot"))
    plugins = {plugin["name"]: plugin for plugin in json.loads(cli("list --json").out)["plugins"]}
    assert plugins["bad"]["status"] == "broken" and reason in plugins["bad"]["reason"]
    assert "broken" in cli("list").out and "render" in cli("--help").out
    cli("draw dot --size 16x16 -o a.png")
    cli.refuses("draw bad -o a.png", "is broken")
    cli.refuses("draw its-generator -o a.png", "it may be in a broken plugin: bad")


def test_two_plugins_with_one_name(cli, install):
    install("one", offering("dot", "red"))
    install("two", offering("dot", "blue"))
    assert "claimed twice" in cli("list").out
    cli.refuses("draw dot -o a.png", "one:dot, two:dot")
    cli("draw two:dot --size 16x16 -o a.png")
    assert picture("a.png")[8, 8].tolist() == [0, 0, 255, 255] and fh.load("a.png").fill == fh.Color("blue")


def test_a_built_in_name_keeps_its_meaning(cli, install):
    install("rival", offering("rect"))
    assert "claimed by 2 plugins" in cli("draw rect --size 16x16 -o a.png").err
    assert fh.load("a.png") == fh.Rect()


def test_a_plugin_can_be_switched_off(cli, install, monkeypatch):
    monkeypatch.setenv("FIDDLEHEAD_DISABLE", "tree, noisy")
    install("noisy", "print('imported')")
    assert "imported" not in cli("list").out
    cli.refuses("draw tree -o a.png", "disabled")
    assert registry().find("generators", "julia").name == "julia"


def test_a_plugin_may_use_the_registry_while_a_script_imports_it(install):
    install("eager", "PALETTE = fh.Palette('ember')\n@fh.hookimpl\ndef fiddlehead_palettes(): return {'mine': PALETTE}")
    Path("s.py").write_text("import plug_eager, fiddlehead as fh\nfh.Palette('mine')\nscene = fh.Scene((8, 8))")
    assert finished("render s.py -o a.png") == (0, "", "")


def test_an_exporter_is_always_exited_and_finished_only_on_success(cli, install):
    install(
        "log",
        "class Log(fh.Exporter):\n    name, suffixes = 'log', ('.log',)\n"
        "    def write(self, frame): raise KeyError('full')\n"
        "    def finish(self): print('finished')\n"
        "    def __exit__(self, *failure): print('exited')\n"
        "@fh.hookimpl\ndef fiddlehead_exporters(): return [Log]",
    )
    result = cli("draw circle radius=1..2 --size 8x8 -o a.log", status=1)
    assert result.out == "exited\n" and "KeyError: 'full' (frame 0" in result.err


EARLIER = """
class Arrow(fh.Circle): pass

class Scan(fh.Exporter):
    name, suffixes, kind = "scan", (".tif",), "still"
    def write(self, frame):
        self.output.path.write_text("mine")

@fh.hookimpl
def fiddlehead_generators(): return [Arrow]

@fh.hookimpl
def fiddlehead_exporters(): return [Scan]
"""


def test_a_plugin_keeps_a_name_that_fiddlehead_took_later(cli, install):
    install("earlier", EARLIER)
    assert cli("draw arrow radius=2 --size 16x16 -o a.tif").err == ""
    assert Path("a.tif").read_text() == "mine"
    cli("draw builtin:arrow end=1,1 --size 16x16 -o b.png")


def test_every_name_that_came_after_its_kinds_release_yields_to_a_plugin():
    released = Path(__file__).parents[1] / "released"
    first, second = ((released / f"names-{version}.txt").read_text().splitlines() for version in ("0.1", "0.2"))
    had = {tuple(line.split()[:2]) for line in first + [line for line in second if line.startswith("effects ")]}
    for kind in KINDS:
        for name, plugin, _ in registry().offers(kind):
            assert ((kind, name) in had) != bool({name, f"{kind} {name}"} & {*plugin.later_names}), name


def test_each_shipped_plugin_announces_just_what_it_offers():
    shipped = [each for each in registry().plugins[1:] if each.distribution == "fiddlehead"]
    for plugin in shipped:
        offered = {
            kind: {word for name, value in offers.items() for word in (name, *getattr(value, "suffixes", ()))}
            for kind, offers in plugin.offers.items()
        }
        assert plugin.announced == offered
    assert len(shipped) == 6


def test_a_plugin_that_announces_its_offers_is_imported_only_for_them(install, tmp_path, cli):
    install("late", "@fh.hookimpl\ndef fiddlehead_palettes():\n    return {'dusk': ['red', 'blue']}\n")
    with (tmp_path / "site/late-1.0.dist-info/entry_points.txt").open("a") as file:
        file.write("[fiddlehead.palettes]\ndusk = plug_late\n")
    cli("draw circle --size 16x16 -o a.png")
    assert "plug_late" not in sys.modules
    assert fh.Palette("dusk") == fh.Palette("late:dusk") == fh.Palette(["red", "blue"])
