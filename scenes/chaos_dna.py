"""DNA as a chaos game. This strand is made up, and avoids CG as vertebrates' do; `fh.load` reads real ones."""

import random

import fiddlehead as fh
from fiddlehead_chaos import ChaosGame

chance = random.Random(1)
strand = "".join(chance.choices("ACGT", k=2_000_000))
strand = "".join(part + ("CG" if chance.random() < 0.12 else "TG") for part in strand.split("CG"))

scene = fh.Scene(size="720p")
game = scene.add(ChaosGame(dna=strand, guide=True, palette="aurora"))
scene.play(game.grow(), duration=12)
scene.wait(1)
