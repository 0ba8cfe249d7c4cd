"""The command under narrow encodings, and with nobody listening."""

import os
import subprocess
from pathlib import Path

import pytest

from pictures import animation
from running import FIDDLEHEAD

TALKATIVE = """
import os, sys
import fiddlehead as fh

class Loud(fh.Circle):
    def draw(self, canvas):
        print("λ" * 20_000, flush=True)
        assert not os.read(0, 1)  # it would wait here, or take a request, if the worker listened on descriptor 0
        super().draw(canvas)

print("λ" * 20_000)
print("λ", file=sys.stderr)
scene = fh.Scene((32, 18), fps=2)
scene.play(scene.add(Loud()).to(radius=2))
"""
RENDER = [*FIDDLEHEAD, "render", "loud.py", "--workers", "2", "-o", "a.apng"]


def run(command, encoding="ascii", **streams):
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": encoding}, timeout=120, **streams)


@pytest.mark.parametrize(
    ("encoding", "line", "expected"),
    [("cp1252", "list", b"julia"), ("ascii", "draw --help", b"B - 1"), ("ascii", "new scene é", rb"\xe9.py")],
)
def test_what_an_encoding_lacks_is_spelled_out(encoding, line, expected):
    done = run([*FIDDLEHEAD, *line.split()], encoding)
    assert done.returncode == 0 and expected in b" ".join(done.stdout.split()) and not done.stderr


def test_a_movie_is_made_with_every_stream_closed():
    Path("loud.py").write_text(TALKATIVE, "utf-8")
    assert run(["sh", "-c", '"$@" <&- >&- 2>&-', "sh", *RENDER]).returncode == 0 and len(animation("a.apng")[0]) == 2


def test_a_reader_that_has_gone_changes_nothing():
    Path("loud.py").write_text(TALKATIVE.replace('print("λ" * 20_000, flush=True)', "pass"), "utf-8")
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as gone:
        assert run(RENDER, stdout=gone, stderr=gone).returncode == 0 and len(animation("a.apng")[0]) == 2
        assert run([*FIDDLEHEAD, "info", "nothing"], stderr=gone).returncode == 2
