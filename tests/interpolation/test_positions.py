"""What the positions of `interp` may do: repeat, run out, differ by line, and come in any order."""

import itertools
from functools import partial

import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import interp1d

import ppha
from ppha import reference
from specimens.memory import peak_allocation

from ..support import (
    assert_same_bits,
    floats,
    layouts,
    out_layouts,
    rngs,
    rough,
    tiny_blocks,
    with_holes,
)
from .inputs import among, assert_near, policies, sizes, uneven

nan, inf = np.nan, np.inf
GRIDS = {
    "uneven": uneven,
    "logarithmic": lambda rng, n: np.geomspace(1e-9, 1e9, n),
    "clustered": lambda rng, n: np.cumsum(np.where(rng.random(n) < 0.02, 1e3, 1e-3)),
    "with jumps": lambda rng, n: np.cumsum(rng.integers(0, 3, n)).astype(float),
    "integer": lambda rng, n: np.cumsum(rng.integers(0, 99, n)) + 2**60,
}


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("n", [1, 2, 24, 700, 9000])
@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_every_way_of_locating_gives_the_same_bits(rng, grid, n, dtype):
    xp = GRIDS[grid](rng, n)
    fp = with_holes(rng, rough(rng, (n, 9), dtype), 0.01)
    i, share = rng.integers(n, size=14 * n + 300), rng.uniform(-0.3, 1.3, 14 * n + 300).round(1)
    x = np.sort(xp[i] + (np.append(np.diff(xp), 9)[i] * share).astype(xp.dtype))
    options = {"nan_policy": "split", "right": 7, "max_gap": 500}
    expected = ppha.interp(x, xp, fp[:, 0], **options)
    thinned = [np.arange(0, len(x), step) for step in (1, 3, 9, 40, 500)]
    for picks in thinned + [rng.permutation(each) for each in thinned] + [thinned[1][::-1]]:
        for lines in (fp[:, :1], fp[:, :2], fp):
            assert_same_bits(ppha.interp(x[picks], xp, lines, **options)[:, 0], expected[picks])


PLAIN_X = [
    2.5,
    3,
    np.int64(2),
    np.float64(-1),
    [0, 2.5, 99],
    np.arange(9),
    np.ones(0),
    np.array(0.3),
]
PLAIN_X += [np.linspace(-1, 8, 12, dtype="f4").reshape(3, 4).T, np.ones((0, 2))]
PLAIN_KINDS = [list, tuple, lambda values: np.repeat(np.float64(values), 2)[::2]]
PLAIN_KINDS += [partial(np.array, dtype=each) for each in ("f2", "f4", ">f4", "f8", "u1", "i8")]


@pytest.mark.parametrize("x", PLAIN_X)
@pytest.mark.parametrize("ends", [(), (-1, nan)])
def test_a_plain_call_gives_what_any_other_does(x, ends):
    for xp_kind, fp_kind in itertools.product(PLAIN_KINDS, repeat=2):
        arguments = x, xp_kind([0, 1, 3, 3, 6, 7]), fp_kind([5, 1, 4, 4, 9, 2]), *ends
        quick, general = ppha.interp(*arguments), ppha.interp(*arguments, workers=None)
        assert type(quick) is type(general)
        assert_same_bits(quick, general)


@pytest.mark.parametrize("extrapolate", [False, True])
@pytest.mark.parametrize("max_gap", [None, 1, 2.5, np.float64(3), np.inf])
def test_a_plain_call_takes_its_options_as_any_other_does(extrapolate, max_gap):
    options = {"extrapolate": extrapolate, "max_gap": max_gap}
    for x, kind in itertools.product([np.arange(-2, 10), np.arange(-2, 10, 0.25)], PLAIN_KINDS):
        arguments = x, kind([0, 1, 3, 3, 6, 7]), kind([5, 1, 4, 4, 9, 2])
        quick = ppha.interp(*arguments, **options)
        assert_same_bits(quick, ppha.interp(*arguments, **options, workers=None))


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_a_plain_call_allows_for_the_rounding_of_its_positions(dtype):
    xp = (np.arange(730) / 10).astype(dtype)
    assert not np.isnan(ppha.interp(np.arange(729) / 10 + 0.05, xp, xp, max_gap=0.1)).any()


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("bad", [nan, -np.inf])
def test_a_plain_call_minds_its_nan_policy(dtype, bad):
    arguments = [0.5, 2.5], np.arange(4), np.array([0, 1, 2, bad], dtype)
    np.testing.assert_array_equal(ppha.interp(*arguments, nan_policy="split"), [0.5, nan])
    np.testing.assert_array_equal(ppha.interp(*arguments, nan_policy="omit"), [0.5, 2])
    with pytest.raises(ValueError, match="fp must be finite"):
        ppha.interp(*arguments, nan_policy="raise")


def test_a_plain_call_rounds_no_large_integer():
    xp = [2**53 + 1, 2**53 + 5]
    assert ppha.interp([2**53 + 2], xp, [0, 4]) == ppha.interp(2**53 + 2, np.array(xp), [0, 4]) == 1


class TestJumps:
    @pytest.mark.parametrize("interp", [ppha.interp, reference.interp])
    @pytest.mark.parametrize("xp", [[0, 1, 1, 2], [0, 0, 2, 2], [1, 1, 1, 2], [0, 1, 1, 1]])
    def test_between_lines_it_is_numpys(self, interp, xp):
        x, fp = np.arange(-1, 3, 0.25), [0, 1, 5, 6]
        np.testing.assert_array_equal(interp(x, xp, fp), np.interp(x, xp, fp))
        np.testing.assert_array_equal(interp(x, xp[::-1], fp[::-1]), np.interp(x, xp, fp))

    @given(rngs, sizes, floats)
    def test_each_side_is_an_end(self, rng, n, dtype):
        xp = np.cumsum(rng.choice([0, 1, 1, 1, 2.5], n))
        x, fp = among(rng, xp), rough(rng, n, dtype)
        with tiny_blocks():
            assert_near(ppha.interp(x, xp, fp, workers=2), reference.interp(x, xp, fp))

    def test_within_a_period(self):
        result = ppha.interp([-0.5, 3, 5, 5.5], [0, 1, 1, 3], [0, 1, 5, -1], period=4)
        np.testing.assert_allclose(result[1:3], [-1, 5])
        assert result[3] == ppha.interp(1.5, [1, 3, 4, 5], [5, -1, 0, 1])


class TestExtrapolate:
    @given(rngs, sizes.filter(lambda n: n > 1), st.sampled_from([1, -1]), st.sampled_from([1, 9]))
    def test_it_is_scipys_line(self, rng, n, way, width):
        xp, fp = uneven(rng, n)[::way], rough(rng, (n, width), "c16")
        x = among(rng, xp * 3)
        outside = (x < xp.min()) | (x > xp.max())
        with tiny_blocks():
            result = ppha.interp(x, xp, fp, extrapolate=True)
        lines = interp1d(xp, fp, axis=0, fill_value="extrapolate")(x)
        np.testing.assert_allclose(result[outside], lines[outside], 1e-12, 1e-12)
        assert_same_bits(result[~outside], ppha.interp(x[~outside], xp, fp))

    @pytest.mark.parametrize(
        ("xp", "fp", "options", "expected"),
        [
            ([2], [7], {}, [7, 7]),
            ([0, 0, 1, 2], [3, 0, 1, 2], {}, [3, 9]),
            ([0, 3, 4, 5], [0, 3, 4, 5], {"max_gap": 2}, [nan, 9]),
            ([0, 1, 2, 3], [0, nan, 2, 3], {"nan_policy": "split"}, [nan, 9]),
            ([0, 1, 2, 3], [inf, 1, 2, nan], {"nan_policy": "omit"}, [-1, 9]),
        ],
    )
    def test_an_end_with_no_usable_interval(self, xp, fp, options, expected):
        result = ppha.interp([-1, 9], xp, fp, extrapolate=True, **options)
        np.testing.assert_array_equal(result, expected)

    def test_infinite_positions_and_times(self):
        result = ppha.interp([-inf, inf, nan], [0, 1, 2], [1, 1, 3], extrapolate=True)
        np.testing.assert_array_equal(result, [1, inf, nan])
        days = np.datetime64("2026-01-01") + np.array([-4, 0, 2, 5])
        assert ppha.interp(days[[0, 3]], days[1:3], [0, 1], extrapolate=True).tolist() == [-2, 2.5]

    @pytest.mark.parametrize("name", ["left", "right", "period"])
    def test_it_excludes_the_other_ends(self, name):
        with pytest.raises(ValueError, match="extrapolate=True cannot be used with"):
            ppha.interp(1, [0, 2], [0, 2], extrapolate=True, **{name: 9})


class TestMaxGap:
    @pytest.mark.parametrize("dtype", ["f4", "f8"])
    @pytest.mark.parametrize("start", [0, 0.1, -36.5, 1000])
    def test_rounded_steps_are_no_gaps(self, dtype, start):
        for xp in (start + np.arange(730) * 0.1, np.linspace(start, start + 72.9, 730)):
            x, xp = xp[:-1] + 0.05, np.delete(xp, 400).astype(dtype)
            blank = np.isnan(ppha.interp(x, xp, np.ones(729), max_gap=0.1))
            assert np.flatnonzero(blank).tolist() == [399, 400]

    @pytest.mark.parametrize(
        "xp", [[0, 1.0001, 1e20], np.float32([0, 2, 3]) + 2**23, np.array([0, 2, 3]) + 2**60]
    )
    def test_a_longer_step_is_one_beside_large_positions(self, xp):
        assert np.isnan(ppha.interp(xp[0] + 1, xp, [1, 2, 3], max_gap=1))


@pytest.mark.parametrize("interp", [ppha.interp, reference.interp])
def test_the_least_integer_is_a_position(interp):
    assert interp([-(2**63), 2**63 - 1], [-5, 5], [1, 2]).tolist() == [1, 2]


def test_the_least_integer_within_a_period():
    assert ppha.interp([-(2**63)], range(7), range(7), period=7) == -(2**63) % 7


def test_a_period_reaches_past_many_omitted_samples():
    fp = np.full(40, nan)
    fp[[9, 17, 30]] = 1, 5, 2
    expected = ppha.interp(range(40), [9, 17, 30], [1, 5, 2], period=40)
    assert_same_bits(ppha.interp(range(40), range(40), fp, period=40, nan_policy="omit"), expected)


@pytest.mark.parametrize("way", [1, -1])
def test_small_integers_are_not_rounded_beside_a_large_one(way):
    xp, fp = np.array([1, 2, 3, 2**60], np.int64), np.array([0, 4, 8, 8])
    assert ppha.interp([1.0, 2.0, 2.5], xp[::way], fp[::way], method="linear").tolist() == [0, 4, 6]


@pytest.mark.parametrize("turn", range(6))
def test_a_falling_period_has_the_jumps_of_a_rising_one(turn):
    xp, fp = np.array([0, 1, 1, 2, 3, 3.5]), np.array([0, 2, 8, 10, 7, 3])
    x = np.arange(-4, 8, 0.25)
    expected = ppha.interp(x, xp, fp, period=4)
    order = np.roll(np.arange(6), turn + (turn == 4))[::-1]  # a jump stays in one piece
    assert_same_bits(ppha.interp(x, xp[order], fp[order], period=4), expected)
    falling = ppha.interp([0.5, 1, 1.5], [2, 1, 1, 0], [10, 8, 2, 0], period=4)
    assert falling.tolist() == [0.75, 8, 9.25]


def test_a_step_that_vanishes_in_the_next_period_is_no_repeat():
    assert ppha.interp([1e-20, 1.5], [0, 1e-20, 0.5], [1, 2, 3], period=1).tolist() == [2, 3]


class TestPeriodWithOmit:
    @given(rngs, st.sampled_from([0.02, 0.5, 0.98]), st.booleans(), st.booleans())
    def test_a_long_lap_is_as_if_it_were_repeated(self, rng, share, is_closed, is_lazy):
        xp, fp = np.sort(rng.choice(200, 70, replace=False)), rough(rng, (70, 5))
        fp[rng.random(fp.shape) < share] = nan
        fp[:, 0] = np.where(np.arange(70) == rng.integers(70), 1, nan)
        x, options = rng.integers(-300, 300, 99), {"nan_policy": "omit", "max_gap": 250}
        laps = np.add.outer(200 * np.arange(-9, 9), xp).ravel()
        expected = ppha.interp(x, laps, np.tile(fp, (18, 1)), nan, nan, **options)
        if is_closed:
            xp, fp = np.append(xp, xp[0] + 200), np.vstack([fp, fp[0]])
        order = rng.permutation(len(xp))
        samples = da.from_array(fp[order], (40, 3)) if is_lazy else fp[order]
        with tiny_blocks():
            result = ppha.interp(x, xp[order], samples, period=200, workers=2, **options)
        assert_same_bits(np.asarray(result), expected)

    @pytest.mark.parametrize("shape", [(2**18,), (2**12, 2**8), (24, 2**16)])
    def test_memory_is_a_small_multiple(self, shape):
        xp, fp = np.arange(float(shape[0])), np.ones(shape)
        fp[::3] = nan
        call = partial(ppha.interp, [0.5, -7], xp, fp, period=shape[0], nan_policy="omit")
        assert peak_allocation(call) < (8 if fp.ndim == 1 else 2) * fp.nbytes


@pytest.mark.parametrize("period", [None, 3])
@pytest.mark.parametrize("shape", [(10**13,), (10**7, 10**6)])
@pytest.mark.parametrize("dtype", ["f8", "i8", "u1", "m8[s]"])
def test_too_many_positions_are_refused_before_they_are_read(dtype, shape, period):
    x, xp = np.broadcast_to(np.ones((), dtype), shape), np.array([0, 1], dtype)
    with pytest.raises(MemoryError, match="has a size of"):
        ppha.interp(x, xp, [1, 2], period=period and np.array(period, dtype)[()])


def test_too_long_a_range_is_refused_before_it_is_read():
    many = range(10**13)
    for arguments in [(many, [0, 1], [1, 2]), (0, many, [1, 2]), (0, many, many)]:
        with pytest.raises(MemoryError, match="is a range of"):
            ppha.interp(*arguments)


@pytest.mark.parametrize("name", ["left", "right", "period", "max_gap"])
def test_a_number_beyond_float64_is_refused_by_name(name):
    with pytest.raises(ValueError, match=f"{name} must"):
        ppha.interp([-1, 2], [0, 1], [1, 2], **{name: 10**400})


@pytest.mark.parametrize("dtype", ["u8", "i8", "u1"])
def test_masked_booleans_resize_to_any_integer(dtype):
    flags = np.ma.MaskedArray([True, False, True], [False, False, True])
    assert ppha.resize(flags, 3, dtype=dtype).tolist() == [1, 0, None]


class TestLazy:
    @pytest.mark.parametrize("lazy", ["x", "fp", "own"])
    def test_equal_calls_have_one_name_and_others_have_not(self, lazy):
        def name(step, **options):
            x, xp, fp = np.arange(4.0), step * np.arange(3.0), np.ones(3)
            if lazy == "own":
                xp, fp = xp[:, None], fp[:, None]
            x, fp = (da.from_array(x), fp) if lazy == "x" else (x, da.from_array(fp))
            return ppha.interp(x, xp, fp, **options).name

        assert name(1) == name(1)
        assert len({name(1), name(2), name(1, left=0), name(1, method="linear")}) == 4

    @pytest.mark.parametrize("lazy", ["fp", "x", "own"])
    def test_later_changes_do_not_reach_the_result(self, lazy):
        x, xp, fp = np.array([0.5, 2]), np.arange(4.0), np.arange(4.0)
        if lazy == "own":
            xp, fp = xp[:, None], fp[:, None]
        held = da.from_array((x if lazy == "x" else fp).copy())  # an old Dask makes no copy
        arguments = (held, xp, fp) if lazy == "x" else (x, xp, held)
        result = ppha.interp(*arguments)
        x += 1
        xp *= 2
        fp -= 1
        assert result.compute().ravel().tolist() == [0.5, 2]

    def test_chunks_are_of_one_size_and_a_remainder(self):
        result = ppha.interp(np.zeros((100, 100)), np.arange(1000), da.ones(1000, chunks=75))
        assert result.npartitions > 1
        for chunks in result.chunks:
            assert len(set(chunks[:-1])) <= 1
            assert chunks[-1] <= chunks[0]


def columns(rng, shape, axis):
    """Return positions that rise or fall along the axis, with some missing at each end."""
    xp = np.cumsum(rng.choice([0, 1, 1, 1, 3], shape) * rng.uniform(0.5, 2, shape), axis) - 5
    across = (*shape[:axis], 1, *shape[axis + 1 :])
    row = np.arange(shape[axis]).reshape(-1, *[1] * (len(shape) - 1 - axis))
    first, last = (rng.choice([0, 0, 1, shape[axis] // 2], across) for _ in range(2))
    xp[(row < first) | (row >= shape[axis] - last)] = nan
    return xp * rng.choice([1, -1], across)


def line_by_line(x, xp, fp, axis, **options):
    xp, fp = np.moveaxis(xp, axis, -1), np.moveaxis(fp, axis, -1)
    nothing = ppha.interp(x * nan, [0], np.asarray(fp).flat[:1])
    result = np.empty((*fp.shape[:-1], len(x)), nothing.dtype)
    for line in np.ndindex(fp.shape[:-1]):
        kept = ~np.isnan(xp[line])
        found = kept.any() and ppha.interp(x, xp[line][kept], fp[line][kept], **options)
        result[line] = found if kept.any() else nothing
    return np.moveaxis(result, -1, axis)


@st.composite
def fields(draw):
    rng, n = draw(rngs), draw(st.sampled_from([1, 2, 5, 9, 60, 400]))
    shape = draw(st.lists(st.integers(1, 4), min_size=1, max_size=2))
    axis = draw(st.integers(0, len(shape)))
    shape.insert(axis, n)
    fp = with_holes(rng, rough(rng, shape, draw(st.sampled_from(["f4", "f8", "c16"]))), 0.05)
    x = among(rng, np.array([-n, n]), rng.choice([3, 37, 600]))
    ends = draw(st.sampled_from([{}, {"left": 3}, {"extrapolate": True}, {"max_gap": 4}]))
    return x, columns(rng, shape, axis), fp, axis, {"nan_policy": draw(policies), **ends}


class TestOwnPositions:
    @given(fields(), layouts, layouts, out_layouts)
    def test_it_is_one_call_for_each_line(self, field, a, b, c):
        x, xp, fp, axis, options = field
        expected = line_by_line(x, xp, fp, axis, **options)
        assert_same_bits(ppha.interp(x, xp, fp, axis=axis, **options), expected)
        out = c(np.zeros_like(expected))
        with tiny_blocks():
            ppha.interp(x, a(xp), b(fp), axis=axis, out=out, workers=2, **options)
        assert_same_bits(out, expected)

    @given(fields(), rngs, st.sampled_from(["xp", "fp", "both"]))
    def test_masks_and_dask(self, field, rng, lazy):
        x, xp, fp, axis, options = field
        fp = np.ma.MaskedArray(fp, rng.random(fp.shape) < 0.1)
        expected = line_by_line(x, xp, fp, axis, **options)
        xp = np.ma.MaskedArray(np.nan_to_num(xp, nan=-999), np.isnan(xp))
        result = ppha.interp(x, xp, fp, axis=axis, **options)
        assert_same_bits(result, np.ma.MaskedArray(expected, np.isnan(expected)))
        chunks = [n // 2 + 1 for n in fp.shape]
        xp = xp if lazy == "fp" else da.from_array(xp, chunks)
        fp = fp if lazy == "xp" else da.from_array(fp, chunks[::-1])
        lazy_result = ppha.interp(x, xp, fp, axis=axis, **options)
        assert_same_bits(lazy_result.compute(scheduler="sync"), result)

    @pytest.mark.parametrize("wrap", [np.array, da.from_array, np.ndarray.tolist])
    def test_times_and_any_shape_of_x(self, wrap):
        start = np.datetime64("2026-01-01T00")
        xp = start + np.array([[0, 4], [2, 2], ["NaT", 0]], "m8[h]")
        xp = xp if wrap is np.ndarray.tolist else wrap(xp)
        fp = wrap(np.array([[0.0, 4], [2, 2], [77, 0]]))
        assert np.asarray(ppha.interp(start + 3, xp, fp)).tolist() == [2, 3]
        assert np.asarray(ppha.interp([[start + 1]], xp, fp)).tolist() == [[[1, 1]]]

    @pytest.mark.parametrize("axis", [0, 1])
    @pytest.mark.parametrize("method", ["cubic", "linear"])
    def test_each_line_of_integers_is_as_if_alone(self, rng, axis, method):
        starts = np.array([2**60, 1, -(2**62), 2**60 + 256, 2**53 - 3], np.int64)
        xp = np.add.outer(starts, [0, 1, 3, 4, 7, 300])
        xp[2] = xp[2, ::-1]
        xp = np.ma.MaskedArray(xp, np.eye(5, 6, dtype=bool) & (np.arange(6) == 0))
        xp.data[xp.mask] = -999
        x, fp = np.add.outer(starts, [-1, 1.5, 2, 256]).ravel(), rough(rng, xp.shape)
        left = np.arange(5)
        expected = [
            ppha.interp(x, line.compressed(), values[~line.mask], end, method=method)
            for line, values, end in zip(xp, fp, left, strict=True)
        ]
        xp, fp = xp.swapaxes(1, axis), fp.swapaxes(1, axis)
        result = ppha.interp(x, xp, fp, left, axis=axis, method=method)
        assert_same_bits(result.data.swapaxes(1, axis), np.array(expected))

    def test_a_file(self, rng, tmp_path):
        h5py = pytest.importorskip("h5py")
        xp, fp = columns(rng, (9, 4), 0), rough(rng, (9, 4))
        with h5py.File(tmp_path / "levels.h5", "w") as file:
            file["xp"], file["fp"] = xp, fp
            assert_same_bits(ppha.interp([1], file["xp"], file["fp"]), ppha.interp([1], xp, fp))

    @pytest.mark.parametrize(
        ("name", "value", "message"),
        [
            ("xp", -5, r"rise or fall throughout; got -5.0 at index 3 of xp\[2, :, 17\], after 2"),
            ("xp", nan, r"no missing .* got nan at index 3 of xp\[2, :, 17\]"),
            ("xp", inf, r"no missing .* got inf at index 3 of xp\[2, :, 17\]"),
            ("fp", nan, r"fp must be finite .* at index \(2, 3, 17\)"),
        ],
    )
    def test_an_error_names_the_line_and_the_index(self, name, value, message):
        xp = np.broadcast_to(np.r_[nan, 1:8][:, None], (3, 8, 30))
        given, out = {"xp": xp.copy(), "fp": xp.copy()}, np.full((3, 1, 30), 77.0)
        options = {"axis": 1, "nan_policy": "raise"}
        assert (ppha.interp([2], **given, **options) == 2).all()
        given[name][2, 3, 17] = value
        with tiny_blocks(), pytest.raises(ValueError, match=message):
            ppha.interp([2], **given, **options, out=out)
        assert (out == 77).all()
        lazy = ppha.interp([2], given["xp"], da.from_array(given["fp"], 2), **options)
        with pytest.raises(ValueError, match=message):
            lazy.compute()

    @pytest.mark.parametrize("wrap", [np.array, da.from_array])
    def test_refusals(self, wrap):
        with pytest.raises(ValueError, match="period cannot be used with an xp of several"):
            ppha.interp(1, np.eye(2), wrap(np.eye(2)), period=3)
        with pytest.raises(ValueError, match=r"or the shape of fp, \(2, 2\); got \(2, 1\)"):
            ppha.interp(1, [[0], [1]], wrap(np.eye(2)))
