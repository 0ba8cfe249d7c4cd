import json
import os
import sys
from pathlib import Path

import numpy as np
import pytest

import fiddlehead as fh
from fiddlehead.batch.each.pattern import Pattern
from pictures import picture

FILM = """
import fiddlehead as fh
radius = fh.option("radius", 1, gt=0)
fill = fh.option("fill", fh.Color("red"))
title = fh.option("title", "")
scene = fh.Scene((20, 20), fps=2, background="black", camera=fh.Camera((0, 0), 10))
scene.add(fh.Circle(radius, fill))
scene.wait(1)
"""


@pytest.fixture(autouse=True)
def film(own_folder):
    Path("film.py").write_text(FILM)


def entries(name="out/manifest.json"):
    manifest = json.loads(Path(name).read_text())
    assert (manifest["format"], manifest["version"]) == ("fiddlehead-manifest", 1)
    return {entry.pop("file"): entry for entry in manifest["files"]}


def test_a_file_for_each_pair_is_what_one_render_makes(cli):
    cli("render film.py title=A --each radius=1..2:3 --each fill=red,lime -o 'out/{fill}/{title}{#:02}-{radius}.png'")
    made = entries()
    assert list(made) == [
        f"{fill}/A0{2 * i + j + 1}-{radius}.png"
        for i, radius in enumerate(["1", "1.5", "2"])
        for j, fill in enumerate(["red", "lime"])
    ]
    values = {"title": "A", "radius": 1.5, "fill": "lime"}
    assert made["lime/A04-1.5.png"] == {"source": "film.py", "values": values, "status": "done"}
    cli("render film.py radius=1.5 fill=lime -o one.png")
    assert np.array_equal(picture("one.png"), picture("out/lime/A04-1.5.png"))


def test_drawn_files_carry_their_recipes(cli):
    Path("rows.csv").write_text("name,radius,height,background\nnear,2,3,white\nfar,,9,\n")
    cli("draw circle radius=4 --each rows.csv --size 16x16 -o 'out/{name}.png'")
    assert [fh.load(f"out/{name}.png").radius for name in ("near", "far")] == [2, 4]
    cli("draw circle radius=2 --height 3 --background white --size 16x16 -o one.png")
    assert Path("one.png").read_bytes() == Path("out/near.png").read_bytes()


def test_the_steps_of_a_range_are_the_numbers_in_their_names(cli):
    cli("draw circle --each radius=0.1..0.7:7 --size 8x8 -o 'out/{radius}.png'")
    assert {name: each["values"]["radius"] for name, each in entries().items()} == {
        f"0.{tenths}.png": tenths / 10 for tenths in range(1, 8)
    }


def test_every_entry_of_a_file(cli):
    fh.sheet({"a": fh.Circle(1), "../b": fh.Circle(2)}, "sheet.png", size="32x16")
    cli("draw sheet.png --each entry -o 'out/{entry}.png'")
    assert [fh.load(f"out/{name}").radius for name in entries()] == [1, 2]


def test_a_failure_is_recorded_and_the_rest_are_made(cli):
    Path("film.py").write_text(FILM + "if radius == 3: raise SystemExit\nif radius == 4: 1 / 0")
    message = cli("render film.py --each radius=1,-2,3,4,5 -o 'out/{radius}.png'", status=1).err
    assert "out/-2.png: film.py:3: radius=-2 must be above 0" in message and "3 of 5 files failed" in message
    assert [each["status"] for each in entries().values()] == ["done", "failed", "failed", "failed", "done"]
    assert "ZeroDivisionError" in entries()["4.png"]["error"]
    assert sorted(os.listdir("out")) == ["1.png", "5.png", "manifest.json"]


def test_an_interrupted_batch_says_what_is_left(cli):
    Path("film.py").write_text(FILM + "if radius == 2: raise KeyboardInterrupt")
    cli("render film.py --each radius=1..3 -o 'out/{radius}.png'", status=130)
    assert [each["status"] for each in entries().values()] == ["done", "pending", "pending"]


def test_rows_share_no_state(cli):
    Path("tally.py").write_text("seen = []")
    Path("late.py").write_text("seen = []")
    Path("elsewhere").mkdir()
    Path("film.py").write_text(
        FILM
        + """
import os, tally
tally.seen.append(radius)
assert tally.seen == [radius] and "BATCH_ROW" not in os.environ
os.environ["BATCH_ROW"] = "set"
os.chdir("elsewhere")

def z(t):
    import late
    late.seen.append(radius)
    assert set(late.seen) == {radius}
    return 0

scene.drive(scene.add(fh.Circle(0)), z=z)
"""
    )
    cli("render film.py --each radius=1..3 -o 'out/{radius}.png'")
    assert len(os.listdir("out")) == 4 and not {"tally", "late"} & sys.modules.keys()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--each radius=1..3 -o out/a.png", "would both write out/a.png; put {radius} or {#}"),
        ("--each title=Fern,fern -o out/{title}.png", "can be one file"),
        ("--each title=\u00e9,e\u0301 -o out/{title}.png", "can be one file"),
        ("--each title=a/b,a:b -o out/{title}.png", "would both write"),
        ("--each title=1,11 -o out/{title}%d.png", "can be one file"),
        ("--each title=manifest.json,a -o out/{title}/a.png", "in the way of the manifest"),
        ("--each title=a,MANIFEST -o out/{title}.json --format png", "in the way of the manifest"),
        ("--each title=a,film -o {title}.py --format png", "film.py would be overwritten"),
        ("--each title=a,5d -o out/100%{title}.png", "runs into the %"),
        ("--each title=a -o out/{title}/../../b.png", "leads out of"),
        *((f"--each title=a -o 'out/{field}.png'", "a field is written") for field in ("{title.upper}", "{title[0]}")),
        *(
            (f"--each title=a -o 'out/{field}.png'", "a field is written")
            for field in ("{title:/>9}", "{title!r}", "{")
        ),
        ("--each title=a -o out/{titel}.png", "did you mean 'title'"),
        ("--each radios=1,2 -o out/{radios}.png", "did you mean 'radius'"),
        ("radios=2 --each title=a -o out/{title}.png", "did you mean 'radius'"),
        ("--each title=a --each title=b -o out/{#}.png", "title twice"),
        ("--each radius=1..99999 -o out/{#}.png", "10,000"),
        ("--each title=a -o out/{title}.pgn", "unknown suffix"),
        ("--each gone.csv -o out/{#}.png", "gone.csv: No such file"),
        ("--each title=a -o out/{#}.png --manifest film.py", "not a batch's manifest"),
        ("-o a.png --manifest a.json", "goes with --each"),
    ],
)
def test_what_is_refused_writes_nothing(cli, line, words):
    cli.refuses(f"render film.py {line}", words)
    assert os.listdir() == ["film.py"] and Path("film.py").read_text() == FILM


def test_a_later_rows_input_is_not_overwritten(cli):
    before = fh.draw(fh.Circle(), "2.png", size="8x8").read_bytes()
    Path("film.py").write_text(FILM + "if radius == 3: scene.add(fh.Image('2.png'))")
    cli.refuses("render film.py --each radius=1..3 -o {radius}.png", "2.png would be overwritten")
    assert sorted(os.listdir()) == ["2.png", "film.py"] and Path("2.png").read_bytes() == before


def test_a_link_cannot_lead_out_of_the_folder(cli):
    Path("out").mkdir()
    Path("out/link").symlink_to(Path.cwd())
    cli.refuses("render film.py --each title=link -o out/{title}/a.png", "leads out of")


@pytest.mark.parametrize(
    ("pattern", "value", "name"),
    [
        ("out/{a}/b.png", "..", "out/___/b.png"),
        ("out/.{a}/b.png", ".", "out/__/b.png"),
        ("{a}.png", "/etc/x", "_etc_x.png"),
        ("{a}/b.png", "~", "_~/b.png"),
        ("out/{a}.png", "..\\..\\C:x", "out/_.._.._C_x.png"),
        ("out/{a}.png", "%05d\n\0", "out/_05d__.png"),
        ("out/{a}.png", "nul", "out/_nul.png"),
        ("out/{a}.png", "{a}", "out/{a}.png"),
        ("{{out}}/{a:05.2f}_%03d.png", "1/3", "{out}/00.33_%03d.png"),
    ],
)
def test_a_value_is_only_a_part_of_a_name(pattern, value, name):
    assert Pattern(pattern).path({"a": value}) == Path(name)


def test_a_manifest_keeps_other_batches_and_replaces_no_other_file(cli):
    cli("render film.py --each radius=1,2 -o out/{radius}.png")
    cli("render film.py fill=blue --each radius=2,3 -o out/{radius}.png")
    assert [each["values"].get("fill") for each in entries().values()] == [None, "blue", "blue"]
    for theirs in ('{"name": "my site"}', "null", '{"format": "fiddlehead-manifest", "version": 2}'):
        Path("out/manifest.json").write_text(theirs)
        cli.refuses("render film.py --each radius=4 -o out/{radius}.png", "out/manifest.json is")
        cli("render film.py --each radius=4 -o out/{radius}.png --manifest record.json")
        assert Path("out/manifest.json").read_text() == theirs and list(entries("record.json")) == ["out/4.png"]
