import numpy as np
import pytest

import fiddlehead as fh

NUMBERS = np.random.default_rng(0).normal(size=400) * np.logspace(-6, 2.3, 400)


def test_each_agrees_with_the_c_library():
    for x, y in zip(NUMBERS, np.roll(NUMBERS, 7), strict=True):
        assert fh.elementary.cis(1000 * x) == pytest.approx(np.exp(1j * (1000 * x)), rel=0, abs=1e-15)
        assert fh.elementary.exp(x) == pytest.approx(np.exp(x), rel=1e-15, abs=0)
        assert fh.elementary.log(abs(x)) == pytest.approx(np.log(abs(x)), rel=1e-15, abs=0)
        assert fh.elementary.atan2(y, x) == pytest.approx(np.arctan2(y, x), rel=1e-15, abs=0)
        assert fh.elementary.cosh_sinh(x).imag == pytest.approx(np.sinh(x), rel=2e-15, abs=0)


def test_they_hold_at_the_ends_of_their_ranges():
    assert all(abs(fh.elementary.cis(angle)) == pytest.approx(1) for angle in (1e5, -1e13, 1e25))
    assert fh.elementary.cis(np.pi).imag == np.sin(np.pi)  # an exact 0 can trap an orbit
    assert [fh.elementary.exp(x) for x in (-1e9, 710.0)] == [0, np.inf] and np.isnan(fh.elementary.exp(np.nan))
    assert [fh.elementary.log(x) for x in (0.0, np.inf)] == [-np.inf, np.inf] and fh.elementary.atan2(0.0, 0.0) == 0
