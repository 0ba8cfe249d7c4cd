"""The middle chapters of chaos_film.py. Render one alone with --scene game, --scene rules or --scene copies."""

import functools

import fiddlehead as fh
from fiddlehead_chaos import ChaosGame
from fiddlehead_ifs import IFS, CopyMachine

NIGHT = fh.Gradient(["#182250", "#060916"], radial=True)
PALE = "#aab8e0"
chapter = functools.partial(fh.Scene, background=NIGHT, camera=fh.Camera((0, 0), 9))

game = chapter(title="The game")
triangle = game.add(ChaosGame(guide=True, start=(0.62, 0.3), first_vertex=2, color_by="vertex", points=3_000_000))
triangle.fit((-2.4, 0.45), height=7.4)
rule = game.add(fh.Math(r"p_{n+1} = \frac{p_n + v}{2}", 0.75), (4.5, 1.3))
game.play(rule.to(colors={"v": "#ffd479"}), at=2.5)
jumps = game.add(fh.Counter(prefix="n = ", size=0.5, fill=PALE), (6.8, -0.5))
game.drive(jumps, value=triangle.points_drawn)
game.play(triangle.grow(), at=1, duration=13)
game.say("Start anywhere, and pick a corner at random.", at=1)
game.say("Jump halfway to it, leave a dot, and do it again.", at=4.3)
game.say("It should be a mess.", at=8.3)
game.say("It is Sierpiński’s triangle, every time.", 3.5, at=11)
game.wait_until(16)

rules = chapter(title="Other rules")
games = {
    "never the same\ncorner twice": ChaosGame(vertices=4, rule="no-repeat", palette="glacier"),
    "five corners,\nlonger jumps": ChaosGame(vertices=5, ratio="touch", palette="aurora"),
    "after a repeat,\nno neighbour": ChaosGame(preset="star", palette="sunset"),
}
rules.say("Change the rules, and other shapes appear.", 4, at=0.8)
for x, (words, variant) in zip((-5, 0, 5), games.items(), strict=True):
    shape = rules.add(variant, glow=0.3).fit((x, 1.2), height=4.2)
    label = rules.add(fh.Text(words, 0.38, PALE), (x, -1.8), opacity=0)
    rules.play(shape.grow().timed(2), label.to(opacity=1))
rules.say("The dice pick the order of the dots. The rules pick the picture.", 3.6, at=5.4)
rules.wait_until(10.3)

copies = chapter(title="Copies of copies")
house = [(0.1, 0), (0.9, 0), (0.9, 0.5), (0.5, 0.866), (0.1, 0.5)]
machine = copies.add(CopyMachine(preset="sierpinski", depth=6, shape=house)).fit((-2.4, 0.5), height=6.2)
law = copies.add(fh.Math(r"f_i(p) = \frac{p + v_i}{2}", 0.8, colors={"f_i": "#ffd479"}), (4.5, 0.9))
copies.play(law.morph(fh.Math(r"A = \bigcup_i f_i(A)", 0.8, colors={"f_i": "#ffd479"}), by="outline"), at=6, duration=2)
copies.wait(1)
copies.say("Why? Each jump shrinks the whole picture towards a corner.")
copies.play(machine.grow(), duration=7)
copies.say("Copy any shape that way, and only the triangle is left.", 3.2, at=5)
leaf = copies.add(IFS(preset="sierpinski", palette="sunset", color_by="address"), opacity=0, glow=0.3)
leaf.fit((-2.4, 0.5), height=6.2)
copies.play(leaf.to(opacity=1), machine.to(opacity=0), duration=0.6)
copies.say("Such a set of maps is an iterated function system.")
copies.play(leaf.morph(IFS(preset="maple"), fit=True), duration=2.5)
copies.wait(1)
copies.say("With four maps, it can be a leaf, or a fern.", 4)
copies.play(leaf.morph(IFS(preset="fern"), fit=True), duration=2.5)
copies.wait(3.7)
