"""`smooth`, on a noisy signal with a jump."""

from functools import partial

import numpy as np
import pytest

import ppha
from specimens.memory import peak_allocation
from specimens.noisy import white

from .. import report

N = 2000
X = np.arange(float(N))


def noisy(*shape):
    """The lines run along the last axis, and look alike at any length."""
    t = np.arange(shape[-1])
    return 10 * np.sin(t / 40) + 10 * ((t + 900) // 1000 % 2) + white(shape)


ONE_LINE = partial(ppha.smooth, noisy(N), X)


def test_scipys_spline(compare):
    from scipy.interpolate import make_smoothing_spline

    y = noisy(N)
    against = "make_smoothing_spline, choosing its penalty"
    theirs = lambda: make_smoothing_spline(X, y)(X)  # noqa: E731
    compare("2,000 samples", ONE_LINE, against, theirs, faster=300, per="sample")


def test_whittaker(compare):
    from whittaker_eilers import WhittakerSmoother

    y = noisy(N).tolist()

    def theirs():
        fits = WhittakerSmoother(1, 2, N).smooth_optimal(y, break_serial_correlation=False)
        return len(fits.get_optimal().get_smoothed())

    against = "whittaker-eilers' smooth_optimal"
    compare("2,000 samples", ONE_LINE, against, theirs, faster=5, per="sample")


def test_csaps(compare):
    from csaps import csaps

    theirs = partial(csaps, X, noisy(N), X, smooth=0.01)
    compare("2,000 samples", ONE_LINE, "csaps, given its penalty", theirs, per="sample")


def test_savitzky_golay(compare):
    from scipy.signal import savgol_filter

    theirs = partial(savgol_filter, noisy(N), 31, 3)
    compare("2,000 samples", ONE_LINE, "savgol_filter, given its window", theirs, per="sample")


def test_reference(compare):
    y = noisy(125)
    np.testing.assert_allclose(ppha.smooth(y), ppha.reference.smooth(y), atol=1e-3)
    ours, theirs = (partial(module.smooth, y) for module in (ppha, ppha.reference))
    compare("125 samples", ours, "reference.smooth, a dense solve", theirs, per="sample")


@pytest.mark.parametrize("n", [10**5, 10**7])
def test_long_lines(compare_own, n):
    ours = partial(ppha.smooth, noisy(n), np.arange(float(n)))
    compare_own(f"{n:,} samples", ours, "2,000 samples", ONE_LINE, within=1.5, per="sample")


def test_batch(compare_own):
    ours = partial(ppha.smooth, noisy(400, 125), X[:125], axis=1)
    case = "400 lines of 125 samples"
    compare_own(case, ours, "one line of 2,000", ONE_LINE, within=1.2, per="sample")


def test_robust(compare_own):
    ours = partial(ONE_LINE, robust=True)
    compare_own("robust=True", ours, "without", ONE_LINE, cost=True, per="sample")


def test_threads(compare_own):
    one = partial(ppha.smooth, noisy(1000, 125), axis=1)
    compare_own("1,000 lines, workers=2", partial(one, workers=2), "one thread", one, per="sample")


@pytest.mark.parametrize(
    ("case", "shape", "in_hand"),
    [("one line", (500_000,), 500_000), ("10,000 lines of 125", (10_000, 125), 1 << 17)],
)
def test_memory(case, shape, in_hand):
    y, x = noisy(*shape), np.arange(float(shape[-1]))
    extra = (peak_allocation(partial(ppha.smooth, y, x, axis=-1)) - y.nbytes) / 1e6
    limit = 200 * in_hand / 1e6
    target = report.verdict(f"≤ {limit:.0f}", extra <= limit)
    case = f"smooth, {case}, {in_hand:,} samples in hand"
    report.MEMORY.append((case, f"{y.nbytes / 1e6:.0f}", f"{extra:.2f}", target))
