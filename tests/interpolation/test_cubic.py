"""The cubic of `interp` and `resize`: its values, and what it promises."""

from itertools import product

import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha
from ppha import _kernel, reference
from ppha._interp.evaluation import Options
from ppha._interp.positions import MaxGap
from specimens.memory import peak_allocation

from ..support import (
    assert_same_bits,
    floats,
    interpolating_vectors,
    layouts,
    out_layouts,
    rngs,
    rough,
    tiny_blocks,
    with_holes,
)
from .inputs import (
    among,
    assert_near,
    assert_pieces_in_range,
    dense,
    policies,
    problems,
    sizes,
    uneven,
)


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize("interp", [ppha.interp, reference.interp], ids=["kernel", "reference"])
def test_exact_results(interp):
    cases = interpolating_vectors("interp")
    assert cases
    for case in cases:
        result = interp(case["x"], case["xp"], case["fp"], monotone=case["monotone"])
        np.testing.assert_allclose(result, case["result"], 1e-14, 1e-14)


@given(problems(), st.booleans())
def test_agrees_with_the_reference(problem, monotone):
    *arguments, axis = problem
    options = {"axis": axis, "monotone": monotone}
    assert_near(ppha.interp(*arguments, **options), reference.interp(*arguments, **options))


@given(problems(floats), rngs)
def test_a_hole_spoils_what_it_spoils_in_the_reference(problem, rng):
    x, xp, fp, axis = problem
    fp = with_holes(rng, fp, 0.03)
    assert_near(ppha.interp(x, xp, fp, axis=axis), reference.interp(x, xp, fp, axis=axis))


@given(problems(), layouts, layouts, layouts, out_layouts, policies, rngs)
def test_the_bits_depend_on_no_layout_block_or_thread(problem, a, b, c, d, policy, rng):
    x, xp, fp, axis = problem
    fp = with_holes(rng, fp) if fp.dtype.kind in "fc" else fp
    options = {"axis": axis, "nan_policy": policy, "max_gap": 5.5}
    expected = ppha.interp(x, xp, fp, **options)
    out = d(np.zeros_like(expected))
    with tiny_blocks():
        assert ppha.interp(a(x), b(xp), c(fp), out=out, workers=2, **options) is out
    assert_same_bits(out, expected)


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("method", ["cubic", "linear", "nearest"])
def test_any_number_of_channels_is_right_whether_or_not_the_rows_are_packed(rng, dtype, method):
    x = np.linspace(-1, 9, 50)
    for n, width, fp_margin, out_margin in product((1, 2, 9), range(1, 19), (0, 1), (0, 1)):
        fp = rng.random((n, width + fp_margin)).astype(dtype)[:, :width]
        room = np.zeros((len(x), width + out_margin), dtype)
        ppha.interp(x, range(n), fp, method=method, out=room[:, :width])
        alone = [ppha.interp(x, range(n), line, method=method) for line in fp.T]
        assert_same_bits(room[:, :width], np.transpose(alone))
        assert not room[:, width:].any()


@given(problems(floats), rngs)
def test_the_bits_depend_on_no_other_position_or_channel(problem, rng):
    x, xp, fp, axis = problem
    whole = np.moveaxis(ppha.interp(x, xp, fp, axis=axis), axis, 0).reshape(len(x), -1)
    lines = np.moveaxis(fp, axis, 0).reshape(len(xp), -1)
    picks, channel = rng.integers(len(x), size=7), rng.integers(lines.shape[1])
    assert_same_bits(ppha.interp(x[picks], xp, lines[:, channel]), whole[picks, channel])


@given(problems(floats), rngs)
def test_samples_come_back_exactly(problem, rng):
    _, xp, fp, axis = problem
    fp = fp * 10 ** rng.uniform(-9, 9, fp.shape).astype(fp.dtype)
    assert_same_bits(ppha.interp(xp, xp, fp, axis=axis), fp)


@given(rngs, sizes, floats)
def test_a_constant_stays_exact(rng, n, dtype):
    xp, fp = uneven(rng, n), np.full(n, 0.1, dtype)
    assert set(ppha.interp(among(rng, xp), xp, fp)) == {fp[0]}


@given(rngs, sizes, floats)
def test_monotone_data_gives_a_monotone_result(rng, n, dtype):
    xp = uneven(rng, n)
    fp = np.cumsum(rng.choice([0, 1e-9, 1, 1e4], n) * rng.random(n)).astype(dtype)
    values = ppha.interp(dense(xp), xp, fp)
    assert_pieces_in_range(values, fp)
    assert (np.diff(values) >= -2 * np.spacing(values[:, 1:])).all()


@given(rngs, sizes, floats)
def test_two_valued_data_never_overshoots(rng, n, dtype):
    xp, fp = uneven(rng, n), rng.choice(rng.normal(size=2), n).astype(dtype)
    assert_pieces_in_range(ppha.interp(dense(xp), xp, fp), fp)


@given(rngs, sizes, floats)
def test_monotone_keeps_every_piece_between_its_samples(rng, n, dtype):
    xp, fp = uneven(rng, n), (rough(rng, n) * rng.choice([1e-9, 1, 3e7], n)).astype(dtype)
    assert_pieces_in_range(ppha.interp(dense(xp), xp, fp, monotone=True), fp)


def test_a_smooth_peak_rises_above_its_samples_unless_monotone():
    xp = np.arange(-4.5, 5)
    assert ppha.interp(0, xp, -(xp**2)) == pytest.approx(0, abs=1e-15)
    assert ppha.interp(0, xp, -(xp**2), monotone=True) == -0.25


@pytest.mark.parametrize("jitter", [0, 0.35])
@pytest.mark.parametrize("function", [np.exp, lambda t: np.sin(4 * np.pi * t)])
def test_fourth_order(rng, function, jitter):
    x, counts, errors = np.linspace(0.01, 0.99, 20001), [64, 256, 1024], []
    for n in counts:
        xp = (np.arange(n) + rng.uniform(-jitter, jitter, n)) / (n - 1)
        errors.append(np.abs(ppha.interp(x, xp, function(xp)) - function(x)).max())
    assert -np.polyfit(np.log(counts), np.log(errors), 1)[0] > 3.7


@given(problems(floats), st.sampled_from([-900, -60, 60, 900]), st.sampled_from([-1, 1]))
def test_the_units_do_not_matter(problem, power, way):
    x, xp, fp, axis = problem
    unit, gain = 2.0**power, fp.dtype.type(2.0 ** (way * (600 if fp.itemsize == 8 else 60)))
    expected = ppha.interp(x, xp, fp, axis=axis) * gain
    assert_same_bits(ppha.interp(x * unit, xp * unit, fp * gain, axis=axis), expected)


@given(problems(floats))
def test_mirrored_positions_give_the_same_curve(problem):
    x, xp, fp, axis = problem
    assert_near(ppha.interp(-x, -xp, fp, axis=axis), ppha.interp(x, xp, fp, axis=axis))


def test_totals_split_into_days():
    rain = np.array([80, 0, 0, 12, 140, 3, 0, 55, 60, 0, 200, 9.0])
    months = np.arange("2024-01", "2025-02", dtype="M8[M]")
    days = np.arange("2024-01-01", "2025-01-02", dtype="M8[D]")
    daily = np.diff(ppha.interp(days, months, np.r_[0, rain.cumsum()]))
    assert len(daily) == 366
    assert daily.min() == 0
    np.testing.assert_allclose(np.add.reduceat(daily, days.searchsorted(months[:-1])), rain)


def runs_apart(x, xp, fp, good, max_gap):
    """Interpolate each run of good samples on its own, with NaN between runs."""
    result, x = np.full(len(x), np.nan), x.clip(xp[0], xp[-1])
    breaks = np.flatnonzero(~good[1:] | ~good[:-1] | (np.diff(xp) > max_gap)) + 1
    for run in np.split(np.arange(len(xp)), breaks):
        inside = (x >= xp[run[0]]) & (x <= xp[run[-1]]) & good[run[0]]
        result[inside] = ppha.interp(x[inside], xp[run], fp[run])
    return result


@given(rngs, sizes, st.sampled_from([1, 11]), st.sampled_from([2, np.inf]), policies)
def test_each_side_of_a_gap_is_an_end(rng, n, n_channels, max_gap, policy):
    xp, hidden = uneven(rng, n), rng.random((n, n_channels)) < 0.15
    x, fp = among(rng, xp), rough(rng, hidden.shape)
    masked = np.ma.MaskedArray(np.where(hidden, -999, fp), hidden)
    result = ppha.interp(x, xp, masked, nan_policy=policy, max_gap=max_gap)
    for values, line, good in zip(result.T, fp.T, ~hidden.T, strict=True):
        kept = good if policy == "omit" and good.any() else slice(None)
        expected = runs_apart(x, xp[kept], line[kept], good[kept], max_gap)
        assert_same_bits(values, np.ma.masked_invalid(expected))
    if policy != "propagate":
        holes = np.where(hidden, rng.choice([np.nan, np.inf, -np.inf], fp.shape), fp)
        assert_same_bits(ppha.interp(x, xp, holes, nan_policy=policy, max_gap=max_gap), result.data)


def test_noise_beside_a_long_gap_is_not_carried_across_it():
    xp, fp = [0, 1, 2, 3, 100, 101, 102, 103], [10, 20, 28, 34, 35, 28, 19, 8]
    assert ppha.interp(np.linspace(0, 103, 2000), xp, fp).max() <= 35


@given(rngs, floats, st.sampled_from([2, 4, 12]), st.booleans())
def test_overshoot_is_bounded_however_ragged_the_grid(rng, dtype, decades, is_smooth):
    xp = np.cumsum(np.where(rng.random(300) < 0.7, 1, 10 ** rng.uniform(0, decades, 300)))
    noise = rng.normal(size=300)
    fp = (np.sin(xp / rng.uniform(3, 99)) if is_smooth else noise.cumsum()).astype(dtype)
    values, change = ppha.interp(dense(xp), xp, fp), np.pad(np.abs(np.diff(fp)), 1)
    above = values.max(axis=1) - np.maximum(fp[:-1], fp[1:])
    below = np.minimum(fp[:-1], fp[1:]) - values.min(axis=1)
    assert (np.maximum(above, below) <= 12 * np.maximum(change[:-2], change[2:])).all()


@pytest.mark.parametrize(("gap", "is_exact"), [(32, True), (40, False)])
def test_a_parabola_is_exact_across_32_steps(gap, is_exact):
    xp = np.r_[-4:1, gap : gap + 5] - gap / 2
    assert (ppha.interp(0, xp, xp**2) == pytest.approx(0, abs=1e-12)) == is_exact


def test_a_short_gap_is_filled_and_a_long_one_stays():
    y = [1, 2, np.nan, 4, np.nan, np.nan, np.nan, 8]
    result = ppha.interp(range(8), range(8), y, nan_policy="omit", max_gap=2)
    np.testing.assert_array_equal(result, [1, 2, 3, 4, np.nan, np.nan, np.nan, 8])


@given(problems(floats), rngs, policies, st.sampled_from([None, 2000.0]), st.booleans())
def test_dask_gives_the_same_bits_lazily(problem, rng, policy, period, lazy_x):
    x, xp, fp, axis = problem
    x, fp = x[:200], with_holes(rng, fp)
    options = {"axis": axis, "nan_policy": policy, "left": -5, "period": period}
    lazy = da.from_array(fp, [max(n // 3, 1) if n > 3 else n for n in fp.shape])
    result = ppha.interp(da.from_array(x, 90) if lazy_x else x, xp, lazy, **options)
    assert isinstance(result, da.Array)
    assert_same_bits(result.compute(scheduler="sync"), ppha.interp(x, xp, fp, **options))


@pytest.mark.parametrize("way", [1, -1])
def test_a_file_gives_the_same_bits(rng, tmp_path, monkeypatch, way):
    h5py = pytest.importorskip("h5py")
    monkeypatch.setattr("ppha._containers.files._BLOCK_SAMPLES", 64)
    xp, fp = uneven(rng, 300)[::way], rough(rng, (300, 4))
    with h5py.File(tmp_path / "samples.h5", "w") as file:
        file["fp"] = fp
        for x in (among(rng, xp, 900) for _ in range(6)):
            assert_same_bits(ppha.interp(x, xp, file["fp"]), ppha.interp(x, xp, fp))


@pytest.mark.parametrize("dtype", ["f8", "i2"])
@pytest.mark.parametrize("policy", ["propagate", "split", "omit"])
def test_sorted_positions_need_little_besides_the_result(dtype, policy):
    n = 1 << 21
    xp, fp = np.arange(n).astype("M8[s]"), np.ones(n, dtype)
    x, out = np.arange(0, 1000 * n, 500).astype("M8[ms]"), np.empty(2 * n)
    if dtype == "f8":
        fp[::100] = np.nan
    assert peak_allocation(lambda: ppha.interp(x, xp, fp, nan_policy=policy, out=out)) < 4e6


@pytest.mark.usefixtures("every_build")
class TestKernel:
    @staticmethod
    def call(x, xp, fp, out, policy="propagate"):
        options = Options(nan_policy=policy, max_gap=MaxGap(3.0), right=7.0)
        _kernel.interp.interpolate(x, xp, fp, out, 0, options, policy != "propagate")

    @pytest.mark.parametrize(
        "shapes", [(4, 0, 0, 4), (4, 5, 6, 4), (4, 5, 5, 3), (4, 5, (5, 2), (4, 3))], ids=str
    )
    def test_buffers_that_do_not_match_are_refused(self, shapes):
        with pytest.raises(ValueError, match="not match"):
            self.call(*map(np.zeros, shapes))

    @pytest.mark.parametrize("width", [1, 20])
    @pytest.mark.parametrize("policy", ["propagate", "split", "omit"])
    def test_unchecked_positions_write_nothing_but_the_result(self, rng, width, policy):
        """Another thread could change them after they were checked."""
        xp, x = (with_holes(rng, rough(rng, n)) for n in (700, 3000))
        for positions in (x, np.sort(x)):
            out = np.full((len(x) + 40, width), -77.0)
            self.call(positions, xp, rough(rng, (700, width)), out[20:-20], policy)
            assert (out == -77).all(axis=1).tolist() == [True] * 20 + [False] * 3000 + [True] * 20

    @pytest.mark.parametrize("dtype", ["f4", "f8"])
    @pytest.mark.parametrize("width", [3, 4, 5, 7, 15])
    @pytest.mark.parametrize("n_outputs", [1, 3, 900])
    def test_packed_channels_stay_within_their_rows(self, rng, dtype, width, n_outputs):
        """They are copied as whole vectors, which reach into the rows that follow."""
        xp, fp = uneven(rng, 150), rough(rng, (150, width), dtype)
        x = np.linspace(xp[-1] - n_outputs / 5, xp[-1], n_outputs)
        out = np.full((n_outputs + 20, width), -77, dtype)
        ppha.interp(x, xp, fp, out=out[:n_outputs])
        assert_same_bits(out[:n_outputs], np.stack([ppha.interp(x, xp, y) for y in fp.T], 1))
        assert (out[n_outputs:] == -77).all()
