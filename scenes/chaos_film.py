"""A one-minute film in five chapters: how jumping at random draws a triangle, a fern and a world without end."""

from chaos_chapters import NIGHT, PALE, chapter, copies, game, rules

import fiddlehead as fh
from fiddlehead_ifs import IFS

opening = chapter(title="Order from chance")
fern = opening.add(IFS(preset="fern"), glow=0.5).fit((4.4, 0), height=8)
heading = opening.add(fh.Text("[b]Order from [#8fe388]chance", 1.3, align="left", markup=True, width=8), (-6.4, 0.6))
byline = opening.add(fh.Text("The chaos game, in one minute", 0.46, PALE, "left"), (-6.35, -1.6), opacity=0)
opening.play(fern.grow().timed(4), fh.sequence(heading.trace().timed(2.5), byline.to(opacity=1)))
opening.wait(1.5)

endless = fh.Scene(background=NIGHT, title="Without end")
spiral = endless.add(IFS(preset="spiral"), glow=0.4)
endless.say("Every part holds the whole.", 3.5, at=2.5)
endless.say("So however close you look, there is no end to it.", 4, at=6.5)
endless.wait(2.5)
endless.play(endless.camera.zoom(60, spiral.at(0).fixed_points()[0]), duration=12, ease="in-sine")

film = fh.join(
    fh.Fade(0.5),
    opening,
    fh.Fade(1),
    game,
    fh.Push(0.8),
    rules,
    fh.Wipe(0.8),
    copies,
    fh.Reveal(2, IFS(preset="dragon", palette="glacier")),
    endless,
    fh.Fade(2),
)
