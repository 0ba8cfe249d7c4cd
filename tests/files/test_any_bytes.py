import warnings
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fiddlehead as fh

STORED = Path(__file__).parent / "stored"
SAMPLES = {
    ".ifs": b"a {.5 0 0 .5 0 0 .5\n.5 0 0 .5 1 0 .5}\nb (3D) {.5 0 0 0 .5 0 0 0 .5 1 2 3 1}",
    ".csv": b"a,b,c,d,e,f,p\n.5,0,0,.5,0,0,50%\n1/2,0,0,.5,1,0,50%",
    ".map": b"0 0 0\n255 128 0 orange\n",
    ".gpl": b"GIMP Palette\nName: x\n1 2 3\n4 5 6\n",
    ".ggr": b"GIMP Gradient\n2\n0 .2 .5 1 0 0 1 0 1 0 1 1 1\n.5 .7 1 0 1 0 1 0 0 1 1 3 2\n",
    ".ugr": b"x {\ngradient:\n index=0 color=255 index=-9 color=65280\n}",
    ".flame": b'<flame size="8 6" scale="2"><xform weight="1" julian="1" julian_power="2" coefs="1 0 0 1 0 0">'
    b'<motion motion_frequency="1" julian="1"/></xform><symmetry kind="2"/><color index="0" rgb="1 2 3"/></flame>',
    ".frm": b"a(XAXIS) { z = pixel: if (z < 1), z = fn1(z)^2 + (1,-2), endif, |z| <= 4 }",
    ".par": b"a { reset=2004 type=formula formulaname=f center-mag=0/0/1/1/9/9 params=1/2 inside=3 logmap=2\n"
    b"potential=9/9/9 invert=1/0/0 colors=000<3>zzz }\nb { corners=0/1/0/1 }\nfrm:f { z = z + p1, z < 4 }",
    ".fa": b">x\nACGTN\n>y\nacgu\n",
    ".png": (STORED / "recipe-1.png").read_bytes(),
    ".mp4": (STORED / "recipe-1.mp4").read_bytes(),
}
PIECES = st.one_of(
    st.binary(max_size=6), st.sampled_from([b"\n", b"{", b"}", b"-", b"1e999", b"0", b",", b'"', b"9" * 30])
)


@pytest.mark.parametrize("suffix", SAMPLES)
@given(data=st.data())
def test_any_bytes_give_a_result_or_our_own_error(suffix, data):
    content = bytearray(
        data.draw(st.one_of(st.just(SAMPLES[suffix]), st.just(SAMPLES[suffix]), st.binary(max_size=60)))
    )
    for place, length, piece in data.draw(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), PIECES), max_size=3)):
        content[int(place * len(content)) : int(place * len(content)) + length] = piece
    (path := Path(f"any{suffix}")).write_bytes(content)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fh.FiddleheadWarning)
        try:
            assert all(isinstance(fh.load(path, name), fh.Generator | fh.Palette) for name in fh.entries(path))
        except fh.FiddleheadError as error:
            # The reader itself must have understood what was wrong: this is no wrapped-up crash.
            assert isinstance(error.__cause__, fh.FiddleheadError) and "\n" not in str(error)


def test_a_file_of_an_unknown_kind_is_not_blamed_as_a_known_one():
    Path("x.sub").write_text("1\n00:00:01,000 --> 00:00:04,000\nPick a corner.\n")
    with pytest.raises(fh.FiddleheadError, match=r"^x.sub: no loader knows the suffix \.sub"):
        fh.load("x.sub")
