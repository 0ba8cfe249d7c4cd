"""Subtitles: said, read from files, burnt in and written."""

import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiddlehead as fh
from chunked import reused
from fiddlehead.canvas.text.layout import layout, wrapped
from fiddlehead.evaluate import contents
from fiddlehead.scene.scene import film_of
from pictures import FFMPEG, picture, probe, video

SRT = "1\n00:00:01,000 --> 00:00:02,500\nCafé, s’il vous plaît\nif a < b and c > d\n\n"
SRT += "2\n00:00:03,000 --> 00:00:04,000\n42\n"
CUES = [(1, 2.5, "Café, s’il vous plaît\nif a < b and c > d"), (3, 4, "42")]
VTT = """WEBVTT - with a title
Kind: captions

NOTE A remark,
on two lines

first
00:01.000 --> 00:02.500 align:center
<v Ann>Café,</v> <00:01.500>s’il vous plaît
if a &lt; b and c &gt; d

NOTE Another

the second one
00:00:03.000 --> 00:00:04.000
42
"""
LONG = "Pick a corner at random, jump halfway there, and leave a dot; then do it again, and again, and again."


def cues_of(scene):
    return [(each.start, each.end, each.plate.text) for each in contents.subtitles(film_of(scene))]


def read(data, name="words.srt", **options):
    Path(name).write_bytes(data if isinstance(data, bytes) else data.encode())
    (scene := fh.Scene()).subtitles(name, **options)
    return scene


def as_ffmpeg_reads(path):
    command = [FFMPEG, "-v", "error", "-i", path, "-map", "0:s", "-f", "srt", "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout.decode().replace("\r", "").strip()


def ink(frame):
    """The box of what is not the background, as shares of the frame: left, top, right, bottom."""
    rows, columns = np.nonzero((frame != frame[0, 0]).any(2))
    height, width, _ = frame.shape
    return columns.min() / width, rows.min() / height, (columns.max() + 1) / width, (rows.max() + 1) / height


def test_saying_lets_no_time_pass_and_lasts_until_it_is_read_or_followed():
    scene = fh.Scene()
    scene.say(LONG)
    assert (scene.now, scene.duration) == (0, pytest.approx(0.5 + len(LONG) / 17))
    scene.wait(2)
    scene.say("Again.")
    scene.say("Meanwhile", 0.5, at=0.25)
    assert cues_of(scene) == [(0, 2, LONG), (0.25, 0.75, "Meanwhile"), (2, 3.5, "Again.")]
    assert scene.duration == 3.5


@pytest.mark.parametrize("size", [(640, 360), (360, 640), (360, 360), (900, 120)])
@pytest.mark.parametrize("text", [LONG, LONG * 12, "x" * 200], ids=["long", "far too long", "one word"])
def test_words_are_wrapped_inside_the_frame_s_lower_half(size, text):
    scene = fh.Scene(size, background="gray")
    scene.say(text)
    left, top, right, bottom = ink(scene.frame(0))
    assert min(left, 1 - right, 1 - bottom) >= 0.035
    assert top >= 0.5


def test_lines_are_balanced_and_chinese_breaks_between_characters_but_not_before_a_stop():
    widths = [layout(line, "left", False, None).box.width for line in wrapped(LONG, 40, False, None).split("\n")]
    assert len(widths) == 2
    assert min(widths) > 0.85 * max(widths)
    assert wrapped(LONG.replace(" ", "\xa0"), 40, False, None).split() == LONG.split()
    with warnings.catch_warnings(action="ignore"):
        lines = wrapped("随机选一个角。" * 6, 9, False, None).split("\n")
    assert len(lines) > 2
    assert not any(line.startswith("。") for line in lines)


def test_two_lines_part_at_a_pause():
    (scene := fh.Scene()).say("The dice pick the order of the dots. The rules pick the picture.")
    assert "dots.\nThe rules" in scene.save("words.srt").read_text()


@pytest.mark.parametrize(("background", "fill"), [("white", "white"), ("black", "white"), ("black", "navy")])
def test_words_stand_out_from_any_background_and_escape_the_frame_s_effects(background, fill):
    scene = fh.Scene((1280, 720), background=background, motion_blur=2)
    scene.set(effects=fh.Blur(30))
    scene.say("HHHH", 1, fill=fill)
    row = scene.frame(1)[668, 610:670, :3].mean(1)
    assert row.max() - row.min() > 150


def test_two_at_once_are_stacked_and_one_can_be_at_the_top():
    scene = fh.Scene((320, 180))
    scene.say("One", 3)
    scene.say("Two", 1, at=1)
    scene.say("Top", 1, at=2, pin="top")
    alone, both, apart = (ink(scene.frame(time)) for time in (0, 1, 2))
    assert both[3] == alone[3] == apart[3]
    assert both[3] - both[1] > 1.9 * (alone[3] - alone[1])
    assert apart[1] == pytest.approx(1 - alone[3], abs=0.01)


@pytest.mark.parametrize(
    "data",
    [
        SRT,
        VTT,
        SRT.encode("utf-8-sig"),
        SRT.encode("utf-16"),
        SRT.encode("utf-16-be"),
        SRT.replace("\n", "\r\n"),
        SRT.replace("\n", "\r"),
        SRT.replace("\n", "\r\r\n"),
        SRT.replace("\n", "\n\n"),
        SRT.replace("\n", " \t\n").strip(),
        SRT.replace("\n\n", "\n"),
        SRT.replace("\n\n2", "\n\n\ufeff1"),
        SRT.replace("1\n", "", 1).replace("\n2\n", "\n"),
        SRT.replace(",500", ".5").replace("00:00:0", "0:0:").replace(" --> ", "->"),
        SRT.replace("plaît\n", "plaît<br/>") + "\n3\n00:00:05,000 --> 00:00:06,000\n\n\x1a",
        "\n\n".join(SRT.split("\n\n")[::-1]),
    ],
)
def test_files_are_read_however_they_were_saved(data):
    scene = read(data)
    assert (cues_of(scene), scene.duration) == (CUES, 4)


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", "Café, s’il vous plaît"),
        ("cp1251", "Выберите угол наугад и прыгните на полпути к нему. Поставьте точку и повторите."),
        ("shift_jis", "角をひとつ選んで、そこまでの半分だけ跳びます。点を打って、また繰り返します。"),
    ],
)
def test_an_old_encoding_is_guessed_with_a_notice_or_can_be_given(encoding, words):
    data = f"1\n00:00:01,000 --> 00:00:02,000\n{words}\n".encode(encoding)
    with pytest.warns(fh.FiddleheadWarning, match="not UTF-8"):
        assert cues_of(read(data)) == [(1, 2, words)]
    assert cues_of(read(data, encoding=encoding, at=-0.5)) == [(0.5, 1.5, words)]


def test_styles_that_are_not_applied_are_named_and_the_top_is_kept():
    text = SRT.replace("42", '{\\an8}<i><font color="red">42</font></i>').replace("02,500", "02,500 X1:10 X2:20")
    with pytest.warns(fh.FiddleheadWarning, match="without their colours and fonts, exact positions, italics"):
        scene = read(text)
    assert cues_of(scene) == CUES
    assert [each.edge for each in contents.subtitles(film_of(scene))] == ["bottom", "top"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (SRT.replace("00:00:04,000", "00:00:O4,000"), "line 7: .* should be like"),
        (SRT.replace("00:00:03,000 --> ", "00:00:03,000 "), "line 7: .* should be like"),
        (SRT.replace("00:00:04,000", "00:00:02,000"), "line 7: the subtitle ends at 2 s, before it starts at 3 s"),
        (SRT.replace("00:00:03,000 --> 00:00:04,000\n", ""), "line 7: subtitle 2 has no times"),
        (SRT.replace("00:00:01,000 --> 00:00:02,500\n", ""), "line 2: subtitle 1 has no times"),
        (SRT[: SRT.index("00:00:03") + 7], "line 7: .* should be like"),
        (SRT[: SRT.index("00:00:03")], "cut off, where subtitle 2 begins"),
        (VTT.replace("00:00:03.000 --> 00:00:04.000\n", ""), "line 14: 'the second one' has no times"),
        ("<html>Not found</html>", "holds no subtitles"),
        ("", "the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary file"),
    ],
)
def test_damage_is_named_with_its_line(data, message):
    with pytest.raises(fh.FiddleheadError, match=f"words.srt: .*{message}"):
        read(data)


@given(st.integers(0, len(VTT)), st.integers(0, 9), st.binary(max_size=4))
def test_any_damage_is_read_or_refused_cleanly(place, lost, added):
    with warnings.catch_warnings(action="ignore"):
        try:
            cues = cues_of(read(VTT.encode()[:place] + added + VTT.encode()[place + lost :]))
        except fh.FiddleheadError as error:
            cues = [(0, 1, str(error))]
    assert all(start < end and text for start, end, text in cues)


def two_parts():
    first, second = fh.Scene((160, 90), 10), fh.Scene((160, 90), 10)
    first.say("x < y & z", 1, at=0.5)
    first.wait(2)
    Path("second.srt").write_text("1\n00:00:00,500 --> 00:00:09,000\nÉté\n")
    second.subtitles("second.srt")
    second.wait(2)
    return fh.join(first, fh.Fade(0.5), second)


WRITTEN = "1\n00:00:00,500 --> 00:00:01,500\nx < y & z\n\n2\n00:00:02,000 --> 00:00:03,500\nÉté"


@pytest.mark.parametrize("name", ["film.srt", "film.vtt"])
def test_a_film_s_subtitles_are_written_at_their_times_and_read_back(name):
    (film := two_parts()).save(name)
    assert as_ffmpeg_reads(name) == WRITTEN
    assert cues_of(read(Path(name).read_bytes(), "again" + name)) == cues_of(film)
    film.save(name, frames=(10, 21))
    assert cues_of(read(Path(name).read_bytes(), "again" + name)) == [(0, 0.5, "x < y & z"), (1, 1.1, "Été")]


@pytest.mark.parametrize("name", ["film.mp4", "film.webm", "film.mov"])
def test_they_are_burnt_in_or_are_a_track(name):
    film = two_parts()
    is_burnt = np.ptp(video(film.save(name), film.size)[..., 0], axis=(1, 2)) > 60
    assert np.flatnonzero(is_burnt).tolist() == [*range(5, 15), *range(20, 35)]
    assert "Subtitle:" not in probe(name)
    assert np.ptp(video(film.save(name, subtitles="track"), film.size)[..., 0]) < 10
    assert as_ffmpeg_reads(name) == WRITTEN


def test_a_track_holds_overlapping_ones_and_is_corrected_without_drawing_again():
    for words in ("Tow", "Two"):
        scene = fh.Scene((32, 18), 10)
        scene.say("One", 2)
        scene.say(words, 2, at=1)
        count = reused(scene, subtitles="track")
    assert count == 1
    assert [each.split("\n")[2:] for each in as_ffmpeg_reads("out.mp4").split("\n\n")] == [
        ["One"],
        ["One", "Two"],
        ["Two"],
    ]


def test_an_added_scene_s_subtitles_are_the_outer_scene_s_for_each_lap():
    outer, inner = fh.Scene((160, 90)), fh.Scene(loop=True)
    inner.say("Round", 1)
    inner.wait(2)
    outer.wait(1)
    outer.add(inner, opacity=0)
    outer.wait(2.5)
    assert cues_of(outer) == [(1, 2, "Round"), (3, 3.5, "Round")]
    assert [np.ptp(outer.frame(time)[..., 0]) > 60 for time in (0.5, 1.5, 2.5, 3.2)] == [False, True, False, True]


def test_the_command_line_writes_them_and_refuses_what_cannot_be(cli):
    Path("words.srt").write_text(SRT)
    Path("film.py").write_text("import fiddlehead as fh\nscene = fh.Scene((64, 36))\nscene.subtitles('words.srt')\n")
    cli("render film.py -o out.vtt")
    assert "00:00:03.000 --> 00:00:04.000\n42" in Path("out.vtt").read_text()
    cli("render film.py -o out.png --at 2 --subtitles none")
    assert np.ptp(picture("out.png")[..., 0]) == 0
    cli.refuses("render film.py -o words.srt", "would be overwritten")
    cli.refuses("render film.py -o out.gif --subtitles track", "GIF has no track for subtitles", ".mp4")
    cli.refuses("draw circle --duration 1 -o out.srt", "has no subtitles to write")
    cli.refuses("draw words.srt -o out.png", "scene.subtitles")
    Path("words.srt").write_text(SRT.replace("04,000", "x"))
    assert cli("render film.py -o out.mp4", 2).err.startswith("error: film.py:3: words.srt: line 7")
