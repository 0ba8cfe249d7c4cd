"""Other people's files, from the folder that FIDDLEHEAD_CORPUS names."""

import csv
import os
from pathlib import Path

import pytest

import fiddlehead as fh
from librsvg import matches
from pictures import extent, still

CORPUS = Path(os.environ.get("FIDDLEHEAD_CORPUS", "")).absolute()
pytestmark = [
    pytest.mark.skipif("FIDDLEHEAD_CORPUS" not in os.environ, reason="FIDDLEHEAD_CORPUS is not set"),
    pytest.mark.filterwarnings("ignore:the probabilities"),
]


def test_every_system_loads_and_is_well_framed():
    for row in csv.DictReader((CORPUS / "ifs/EXPECTED.tsv").read_text().splitlines(), delimiter="\t"):
        if "DAMAGED" in row["note"]:
            with pytest.raises(fh.FiddleheadError, match="marked 3D"):
                fh.load(CORPUS / "ifs" / row["file"], row["entry"])
            continue
        system = fh.load(CORPUS / "ifs" / row["file"], row["entry"] or None)
        assert (len(system.maps), len(system.maps[0]) > 7) == (int(row["maps"]), row["dim"] == "3D"), row
        left, top, right, bottom = extent(still(system, (120, 120)), 0.03)
        assert min(left, top) > 0 and max(right, bottom) < 1 and max(right - left, bottom - top) > 0.7, row


def test_every_palette_loads(recwarn):
    for path in (CORPUS / "palettes").iterdir():
        assert all(len(fh.load(path, name).colors) > 1 for name in fh.entries(path)[:5]), path


def test_every_genome_loads_and_protein_does_not():
    for path in (CORPUS / "fasta").iterdir():
        if "protein" in path.name:
            with pytest.raises(fh.FiddleheadError, match="protein"):
                fh.load(path)
        else:
            letters = "".join(line for line in path.read_text().upper().splitlines() if line[:1] != ">")
            assert len(fh.load(path).dna) == sum(map(letters.count, "ACGTU")), path


def test_every_mandelbrot_location_draws_with_detail(recwarn):
    for path in (CORPUS / "locations").glob("*.kfr"):
        if "burning_ship" in path.name:
            with pytest.raises(fh.FiddleheadError, match="Burning Ship"):
                fh.load(path)
        else:
            assert still(fh.load(path), (48, 27))[..., :3].std((0, 1)).max() > 15, path


def test_every_flame_draws(recwarn):
    for path in (CORPUS / "flames").iterdir():
        for name in fh.entries(path) if "vidres" not in path.name else ():
            assert still(fh.load(path, name).replace(points=1e5), (48, 27)).shape == (27, 48, 4), (path, name)


@pytest.mark.parametrize("pattern", ["formulas/*.frm", "locations/*.par"])
def test_nearly_all_of_fractints_entries_draw(pattern, recwarn):
    drawn, failures = 0, []
    for path in CORPUS.glob(pattern):
        for name in fh.entries(path):
            try:
                if isinstance(loaded := fh.load(path, name), fh.Generator):
                    (scene := fh.Scene((8, 6))).add(loaded)
                    drawn += scene.frame(0).any()
            except fh.FiddleheadError as error:
                failures += [] if "is of the type" in str(error) else [error]
    assert drawn > 50 * len(failures), failures


@pytest.mark.parametrize(("folder", "share"), [("logos", 0.95), ("suite", 0.85)])
def test_svg_files_look_as_in_librsvg(folder, share, recwarn):
    results = [matches(path) for path in sorted((CORPUS / "svg" / folder).glob("*.svg"))]
    assert sum(results) >= share * len(results) > 0
