"""What `interp` gives beyond its samples: `left`, `right`, `extrapolate` and `bounds_error`."""

import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha

from ..support import assert_same_bits, rngs, rough, tiny_blocks, with_holes
from .inputs import policies, problems, uneven

XP = np.array([0.0, 1, 3, 4, 6, 7])
TABLE = np.stack([XP**2, -XP], axis=1)
nan = np.nan


class TestTangent:
    def test_it_has_the_slope_of_the_curve(self):
        result = ppha.interp([-2, 9], XP, (XP + 1) ** 2, extrapolate="tangent")
        np.testing.assert_allclose(result, [1 - 2 * 2, 64 + 16 * 2], 1e-13)

    @given(rngs, st.sampled_from([2, 3, 4, 5, 6, 300]), st.sampled_from(["cubic", "linear"]))
    def test_there_is_no_kink(self, rng, n, method):
        xp, fp, h = uneven(rng, n), rough(rng, n), 1e-7
        for end in xp[[0, -1]]:
            x = end + np.array([-h, 0, h])
            before, after = np.diff(ppha.interp(x, xp, fp, method=method, extrapolate="tangent"))
            assert before / h == pytest.approx(after / h, abs=1e-3)

    @given(problems(), policies, rngs)
    def test_a_window_of_the_samples_gives_the_same_bits(self, problem, policy, rng):
        _, xp, fp, axis = problem
        fp = with_holes(rng, fp) if fp.dtype.kind == "f" else fp
        options = {"axis": axis, "nan_policy": policy, "extrapolate": "tangent"}
        for x in (xp.min() - 1, xp.max() + 1):
            expected = ppha.interp([x], xp, fp, **options)
            with tiny_blocks():
                assert_same_bits(ppha.interp([x], xp, fp, **options), expected)

    def test_it_is_level_beyond_a_jump_and_missing_beyond_a_gap(self):
        result = ppha.interp([-1, 20], [0, 0, 1, 9], [5, 1, 2, 3], extrapolate="tangent", max_gap=2)
        np.testing.assert_array_equal(result, [5, nan])


class TestArraysOfEnds:
    @given(problems(), policies, st.booleans(), st.booleans(), rngs)
    def test_each_channel_takes_its_own(self, problem, policy, has_own_xp, is_masked, rng):
        x, xp, fp, axis = problem
        fp = np.moveaxis(fp, axis, -1)[None]
        fp = with_holes(rng, fp, 0.3) if fp.dtype.kind == "f" else fp
        fp = np.ma.masked_invalid(fp) if is_masked else fp
        xp = xp + rng.random((*fp.shape[:-1], 1)) if has_own_xp else xp
        left, right = with_holes(rng, rough(rng, fp.shape[:-1])), rough(rng, fp.shape[-2:-1])
        result = ppha.interp(x, xp, fp, left, right, axis=-1, nan_policy=policy)
        place = tuple(rng.integers(fp.shape[:-1]))
        arguments = xp[place] if has_own_xp else xp, fp[place], left[place], right[place[-1]]
        assert_same_bits(result[place], ppha.interp(x, *arguments, nan_policy=policy))

    def test_one_may_be_a_number_or_absent(self):
        assert ppha.interp([-1, 8], XP, TABLE, [7, 8]).tolist() == [[7, 8], [49, -7]]
        assert ppha.interp([-1, 8], XP, TABLE, 3, [7, 8]).tolist() == [[3, 3], [7, 8]]
        assert ppha.interp(-1, XP, TABLE, np.ma.masked_equal([7, 8], 8))[0] == 7

    @pytest.mark.parametrize("policy", ["propagate", "omit"])
    @pytest.mark.parametrize("lazy", ["x", "fp", "xp"])
    def test_dask_stays_lazy(self, policy, lazy):
        x = np.array([[-1, 2.5], [0.5, 8]])
        fp = np.ma.masked_equal(TABLE, -7)
        arguments = {"x": x, "xp": np.stack([XP, XP + 1], 1) if lazy == "xp" else XP, "fp": fp}
        options = {"left": [7, nan], "right": [1, 2], "nan_policy": policy}
        expected = ppha.interp(**arguments, **options)
        arguments[lazy] = da.from_array(arguments[lazy], 1, asarray=False)
        result = ppha.interp(**arguments, **options)
        assert isinstance(result, da.Array)
        assert_same_bits(result.compute(scheduler="sync"), expected)

    def test_they_are_written_into_out(self):
        out = np.zeros((1, 2))
        assert ppha.interp([-1], XP, TABLE, [7, 8], out=out) is out
        assert out.tolist() == [[7, 8]]


class TestBoundsError:
    @pytest.mark.parametrize("way", [1, -1])
    def test_the_first_position_outside_is_named(self, way):
        x = np.array([[0, nan, 7], [7.5, -1, 3]])
        with pytest.raises(ValueError, match=r"from 0.0 to 7.0; got 7.5 at index \(1, 0\)$"):
            ppha.interp(x, XP[::way], XP, bounds_error=True)

    def test_in_a_later_block(self):
        with tiny_blocks(), pytest.raises(ValueError, match=r"got 7.01 at index 701$"):
            ppha.interp(np.arange(900) / 100, XP, XP, bounds_error=True)

    def test_missing_positions_and_the_ends_are_not_outside(self):
        x = np.ma.masked_equal([0, 7, 99], 99)
        assert ppha.interp(x, [0, 7], [1, 2], bounds_error=True).tolist() == [1, 2, None]
        assert ppha.interp(9, [0, 4], [1, 2], period=9, bounds_error=True) == 1

    def test_times_are_named_as_times(self):
        days = np.arange("2026-01-01", "2026-01-04", dtype="M8[D]")
        with pytest.raises(ValueError, match=r"to 2026-01-03; got 2026-01-03T01$"):
            ppha.interp(np.datetime64("2026-01-03T01"), days, [1, 2, 3], bounds_error=True)

    @pytest.mark.parametrize("wrap", [np.asarray, da.from_array])
    def test_every_line_must_hold_the_position(self, wrap):
        xp = wrap(np.array([[1.0, 2, 4], [3, 2, nan]]))
        result = ppha.interp([2, 3], xp, xp, axis=1, bounds_error=True)
        np.testing.assert_allclose(result, [[2, 3], [2, 3]])
        with pytest.raises(ValueError, match=r"every line of xp; got 3.5"):
            np.asarray(ppha.interp([2, 3.5], xp, xp, axis=1, bounds_error=True))

    def test_lazy_positions_are_refused_when_they_are_computed(self):
        result = ppha.interp(da.arange(9, chunks=3), XP, XP, bounds_error=True)
        with pytest.raises(ValueError, match=r"got 8$"):
            result.compute(scheduler="sync")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"left": [1, 2, 3]}, ValueError, r"left must broadcast to \(2,\), .* got shape \(3,\)"),
        ({"right": [1j, 2]}, TypeError, "right must be a real number, or an array of them"),
        ({"right": "a"}, TypeError, "right must be a real number"),
        ({"left": 10**400}, ValueError, "left must fit in a float"),
        ({"extrapolate": "linear"}, TypeError, "extrapolate must be True or False, or 'tangent'"),
        ({"extrapolate": "tangent", "left": 0}, ValueError, "'tangent' cannot be used with left"),
        ({"extrapolate": True, "bounds_error": True}, ValueError, "used with bounds_error"),
        ({"bounds_error": 1}, TypeError, "bounds_error must be True or False"),
        ({"bounds_error": True}, ValueError, "x must lie within xp"),
    ],
)
def test_a_refusal_leaves_out_alone(options, error, message):
    out = np.full((2, 2), 77.0)
    with pytest.raises(error, match=message):
        ppha.interp([1, 9], XP, TABLE, out=out, **options)
    assert (out == 77).all()


def test_left_does_not_reach_into_a_channel_with_no_samples():
    result = ppha.interp([-1, 2, 9], XP, np.full(6, nan), 0, 1, nan_policy="omit")
    np.testing.assert_array_equal(result, [0, nan, 1])
