"""Scenes that are joined, or added to one another."""

import re

import numpy as np
import pytest

import fiddlehead as fh
from chunked import keyframes
from fiddlehead.evaluate import contents
from fiddlehead.scene.scene import film_of
from fiddlehead_ifs import IFS
from fiddlehead_julia import Julia
from pictures import picture, probe, video

SIZE, FPS = (96, 54), 10
RED, BLUE, BLACK, CLEAR = [255, 0, 0, 255], [0, 0, 255, 255], [0, 0, 0, 255], [0, 0, 0, 0]
TRANSITIONS = [
    fh.Fade(),
    fh.Fade(1, "gold"),
    fh.Wipe(1, "up"),
    fh.Push(),
    fh.Reveal(1, IFS()),
    fh.Reveal(1, fh.Circle()),
]


def plain(color, seconds=2, **options):
    scene = fh.Scene(SIZE, FPS, color, **options)
    scene.wait(seconds)
    return scene


def busy(seconds=2, size=SIZE, **options):
    """With a camera, a background and effects of its own. Its glow is the same wherever it is moved by 9 pixels."""
    background, effects = fh.Gradient(["navy", "teal"]), [fh.Vignette(0.8), fh.Blur(8)]
    scene = fh.Scene(size, FPS, background, fh.Camera((0.2, 0), 3, 20), effects=effects, **options)
    julia = scene.add(Julia(max_iter=40), glow=0.5)
    scene.add(fh.Rect(8, 3, None, "gold", 40), pin="top-left")
    scene.play(julia.to(c=-0.4 + 0.6j), scene.camera.zoom(2), duration=seconds)
    return scene


def difference(one, other):
    return np.abs(one.astype(int) - other)


def test_between_transitions_each_part_has_just_the_frames_that_it_has_alone():
    first, second, third = busy(1.37), busy(3, motion_blur=3), plain("white")
    film = fh.join(first, second, fh.Fade(0.5), third)
    assert (film.duration, film.now, film.size, film.fps) == (pytest.approx(5.87), 0, SIZE, FPS)
    for part, start, numbers in [(first, 0, [0, 13]), (second, 14, [0, 7, 25]), (third, 39, [5, 15])]:
        for number in numbers:
            assert film_of(film).request((start + number) / FPS) == film_of(part).request(number / FPS)


def test_parts_that_are_no_whole_number_of_frames_do_not_drift_from_the_music():
    starts = contents.starts(film_of(fh.join([plain("red", 0.34) for _ in range(50)])))
    assert np.abs(np.array(starts) - 0.34 * np.arange(50)).max() <= 0.5 / FPS


@pytest.mark.parametrize("transition", TRANSITIONS, ids=repr)
@pytest.mark.parametrize("background", ["red", None])
def test_a_transition_leads_from_the_old_scene_to_the_new_with_no_jump(transition, background):
    old, new = busy(), fh.Scene(SIZE, FPS, background)
    new.play(new.add(fh.Circle(1, "white")).to(position=(1, 0)), duration=2)
    film = fh.join(old, transition, new)
    assert difference(film.frame(1.0001), old.frame(1.0001)).max() <= 3
    seen = new.frame(0.9999)
    assert (difference(film.frame(1.9999), seen) * (seen[..., 3:] / 255)).max() <= 3
    assert difference(film.frame(1.9999), seen)[..., 3].max() <= 1
    assert min(difference(film.frame(1.6), each).max() for each in (old.frame(1.6), new.frame(0.6))) > 50


def test_both_scenes_play_during_a_fade():
    old, new = busy(), busy(3)
    mixed = 0.75 * old.frame(1.25) + 0.25 * new.frame(0.25)
    assert difference(fh.join(old, fh.Fade(1, ease="linear"), new).frame(1.25), mixed).max() <= 1.5


def test_a_translucent_colour_hides_no_cut():
    film = fh.join(plain("red"), fh.Fade(1, "#ffffff80"), plain("blue"))
    assert difference(film.frame(1.499), film.frame(1.501)).max() <= 3


def test_a_fade_passes_through_its_colour_and_one_at_an_end_through_black():
    film = fh.join(fh.Fade(0.5), plain("red"), fh.Fade(1, "white"), plain("blue"), fh.Fade(1))
    assert [film.frame(t)[0, 0].tolist() for t in (0, 1, 1.5, 2, 3)] == [BLACK, RED, [255] * 4, BLUE, BLACK]
    assert film.frame(2.5)[0, 0] == pytest.approx([0, 0, 128, 255], abs=1)


@pytest.mark.parametrize("kind", [fh.Wipe, fh.Push])
@pytest.mark.parametrize(
    ("direction", "new_side"), [("left", (27, -1)), ("right", (27, 0)), ("up", (-1, 48)), ("down", (0, 48))]
)
def test_wipes_and_pushes_go_their_way_and_leave_no_seam(kind, direction, new_side):
    frame = fh.join(plain("red"), kind(1, direction, ease="linear"), plain("blue")).frame(1.31)
    assert frame[new_side].tolist() == BLUE
    assert frame[..., 2].mean() / 255 == pytest.approx(0.31, abs=0.025)
    assert frame[..., :3].sum(2).min() >= 253


def test_a_pushed_scene_takes_its_effects_with_it():
    old = busy()
    kaleidoscope = fh.Scene(SIZE, FPS, effects=[fh.Kaleidoscope(5), fh.Vignette()])
    kaleidoscope.add(Julia(max_iter=40))
    kaleidoscope.wait(2)
    frame = fh.join(old, fh.Push(1, ease="linear"), kaleidoscope).frame(time := 1 + 27 / 96)
    assert difference(frame[:, :69], old.frame(time)[:, 27:]).mean() < 0.5
    assert difference(frame[:, 69:], kaleidoscope.frame(0)[:, :27]).mean() < 0.5


def test_transparent_scenes_fade_without_a_dip(tmp_path):
    parts = [fh.Scene(SIZE, FPS, None), fh.Scene(SIZE, FPS, None)]
    for part, width in zip(parts, [30, 10], strict=True):
        part.add(fh.Rect(width, 30, "red"), pin="center")
        part.wait(4)
    frame = fh.join(parts[0], fh.Fade(2), plain("red"), fh.Fade(0), parts[1]).frame(3)
    assert frame[27, 48] == pytest.approx(RED, abs=1)
    assert frame[27, 0, 3] == pytest.approx(128, abs=1)
    with pytest.raises(fh.FiddleheadError, match="MP4 has no transparency"):
        fh.join(parts).save(tmp_path / "film.mp4")
    assert fh.join(parts, background="blue").frame(0)[0, 0].tolist() == BLUE


def test_saving_as_transparent_leaves_out_every_part_s_background(tmp_path):
    film = fh.join(fh.Fade(1), plain("red"), fh.Fade(1), fh.join(plain("blue")))
    for at in (0.5, 1.5, 2.5):
        assert picture(film.save(tmp_path / "still.png", at=at, transparent=True))[0, 0].tolist() == CLEAR


def test_what_is_added_to_a_film_lies_over_all_its_parts():
    film = fh.join(plain("red"), plain("blue"))
    film.add(fh.Circle(3, "lime"), pin="center", blend="add")
    film.play(film.to(effects=[fh.Adjust(saturation=0)]), at=3.5, duration=0.1)
    assert [film.frame(t)[27, 48].tolist() for t in (1, 3)] == [[255, 255, 0, 255], [0, 255, 255, 255]]
    assert len(set(film.frame(4)[0, 0, :3].tolist())) == 1


def test_a_part_that_is_lengthened_later_moves_those_after_it():
    first = plain("red")
    outer = fh.join(fh.join(first, plain("blue")), plain("black"))
    first.wait(3)
    assert (outer.duration, outer.frame(4)[0, 0].tolist(), outer.frame(6)[0, 0].tolist()) == (9, RED, BLUE)


def test_a_looping_film_s_last_transition_leads_to_its_first_frame(tmp_path):
    film = fh.join(busy(), "wipe(0.5, right)", plain("blue"), fh.Push(), loop=True)
    assert difference(film.frame(film.duration - 1e-4), film.frame(0)).max() <= 3
    film.save(tmp_path / "loop.gif", frames=(0, 2))
    with pytest.warns(fh.FiddleheadWarning, match="does not lead back to its first"):
        fh.join(plain("red"), plain("blue"), loop=True).save(tmp_path / "loop.gif", frames=(0, 2))


def test_a_film_can_be_joined_a_scene_at_a_time():
    film = plain("red", 1)
    for _ in range(60):
        film = fh.join(film, plain("blue", 1), transition=fh.Fade(0.5))
    assert (film.duration, film.frame(0)[0, 0].tolist(), len(contents.chapters(film_of(film)))) == (31, RED, 61)


def test_a_plugin_adds_a_transition(install, cli):
    install(
        "iris",
        """
import fiddlehead as fh
class Iris(fh.Transition):
    "A hole opens."
    def layers(self, old, new, progress, screen):
        return [new, old.replace(mask=fh.Circle(progress * 10), invert_mask=True)]
@fh.hookimpl
def fiddlehead_choices():
    return [Iris]
""",
    )
    frame = fh.join(plain("red"), "iris(2)", plain("blue")).frame(1)
    assert (frame[27, 48].tolist(), frame[0, 0].tolist()) == (BLUE, RED)
    assert "A hole opens." in cli("list").out


def chapters_in(path):
    found = re.findall(r"Chapter #\S+ start (\S+), end (\S+)\s+Metadata:\s+title +: (.*)", probe(path))
    return [(float(start), float(end), title.strip()) for start, end, title in found]


@pytest.mark.parametrize("suffix", ["mp4", "webm", "mov"])
def test_each_part_is_a_chapter_that_starts_on_a_keyframe(tmp_path, suffix):
    opening, the_rules, last = plain("red"), plain("red"), plain("red", title="Fin; #1 = é\\")
    film = fh.join(opening, fh.Fade(0.5), the_rules, last)
    path = film.save(tmp_path / f"film.{suffix}")
    assert chapters_in(path) == [(0, 1.5, "Opening"), (1.5, 3.5, "The rules"), (3.5, 5.5, "Fin; #1 = é\\")]
    assert {0, 15, 35} <= set(keyframes(path))
    assert chapters_in(film.save(path, frames=(20, 40))) == [(0, 1.5, "The rules"), (1.5, 2, "Fin; #1 = é\\")]


@pytest.mark.parametrize("suffix", ["mp4", "webm"])
def test_parts_of_a_few_frames_are_all_there(suffix):
    counts = [1, 9, 2, 3, 4, 1, 1, 5, 3, 9, 1]
    film = fh.join(plain(["red", "blue"][number % 2], count / FPS) for number, count in enumerate(counts))
    is_blue = video(film.save(f"film.{suffix}"), SIZE)[:, 0, 0, 2] > 128
    assert is_blue.tolist() == np.repeat(np.arange(len(counts)) % 2 == 1, counts).tolist()


def test_a_longer_title_leaves_the_chunks_after_it(tmp_path, capsys):
    for seconds in (1, 1.73):
        fh.join(plain("red", seconds), busy(), fh.Wipe(0.5), busy(1)).save(tmp_path / "film.mp4")
    assert "reused 2 of 3 chunks" in capsys.readouterr().err


def test_render_picks_the_film_or_a_part_that_is_named(tmp_path, cli):
    lines = ["import fiddlehead as fh", "scene, other = fh.Scene((8, 8), 4, 'red'), fh.Scene((8, 8), 4, 'blue')"]
    (script := tmp_path / "film.py").write_text(
        "\n".join([*lines, "scene.wait(); other.wait(); film = fh.join(scene, other)"])
    )
    for words, color in [("", BLUE), ("--scene scene", RED)]:
        cli(f"render {script} {words} -o last.png")
        assert picture("last.png")[0, 0].tolist() == color


def test_a_file_that_a_part_reads_is_not_overwritten(tmp_path):
    part = plain("red")
    part.add(fh.Image(plain("blue").save(tmp_path / "logo.png")))
    with pytest.raises(fh.FiddleheadError, match="would be overwritten"):
        fh.join(part, plain("red")).save(tmp_path / "logo.png")


def test_an_added_scene_is_a_small_picture_of_itself_on_its_own_clock():
    outer = fh.Scene((192, 108), FPS, "white", fh.Camera((0, 0), 9))
    outer.wait(1)
    outer.add(inner := busy(), position=(3.5, 2.25))
    outer.wait(4)
    for time, own in [(1.5, 0.5), (4, 2)]:
        assert difference(outer.frame(time)[:54, 90:186], inner.frame(own)).mean() < 0.5
    assert outer.frame(0.5).min() == outer.frame(2)[54:].min() == 255


def test_an_added_scene_loops_if_it_is_a_loop_and_follows_its_panel_s_shape():
    inner = fh.Scene(SIZE, FPS, "red", loop=True)
    inner.add(fh.Rect(4, 4, "lime"), pin="left")
    inner.play(fh.there_and_back(inner.to(background="blue")))
    outer = fh.Scene(SIZE, FPS, "black", fh.Camera((0, 0), 4.5))
    inset = outer.add(inner)
    assert outer.duration == 1
    outer.wait(3)
    inset.set(width=4)
    assert [outer.frame(t)[0, 48].tolist() for t in (2, 2.5)] == [RED, BLUE]
    assert outer.frame(3)[27, [20, 30]].tolist() == [BLACK, [0, 255, 0, 255]]


def holding_itself():
    inner = plain("red")
    inner.add(fh.join(plain("blue"), inner))


def doubled_again_and_again():
    film = plain("red")
    for _ in range(30):
        film = fh.join(film, film)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: fh.join(plain("red"), fh.Fade(3), plain("red", 5)), r"scene 1 lasts 2 s.*fade out of it \(3 s\)"),
        (lambda: fh.join(fh.Wipe(1.5), plain("red", title="A"), fh.Push()), r"A lasts 2 s.*wipe into.*push out.*0.5"),
        (lambda: fh.join(plain("red"), fh.Scene()), "scene 2 has no duration"),
        (lambda: fh.join(plain("red"), fh.Fade(), fh.Wipe(), plain("red")), "a fade is followed by a wipe"),
        (lambda: fh.join(plain("red"), fh.Fade), r"add \(\) to make one"),
        (lambda: fh.join(plain("red"), IFS()), "add a generator to an fh.Scene"),
        (lambda: fh.join(plain("red"), "fde"), "did you mean 'fade'"),
        (lambda: fh.join([]), "at least one scene"),
        (lambda: fh.Wipe(1, "sideways"), "unknown direction"),
        (lambda: fh.Fade(ease="smoth"), "did you mean 'smooth'"),
        (lambda: (scene := fh.Scene()).add(scene), "a scene cannot be inside itself$"),
        (holding_itself, "inside itself, and the one given holds this one"),
        (doubled_again_and_again, "the limit on scenes within one scene"),
        (lambda: fh.Scene().add(fh.Scene()).morph(IFS()), "morph goes from one generator to another"),
        (lambda: fh.join(fh.Transition(), plain("red")).frame(0.5), "needs a layers"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(fh.FiddleheadError, match=message):
        mistake()
