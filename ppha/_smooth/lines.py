"""Smooth a ragged batch of lines in plain arrays. `smooth` and the noisy paths both come here."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._base.warning import warn
from .._engine import threads
from .._engine.memory import require_room

NOTHING, KINK, JUMP = range(3)  # what lies between a sample and the next

LANES = 4  # the most lines that the kernel fits at once
_FEW_PIECES = 5  # a line with more is likelier to hold jittered repeats than gaps
_JOB_NUMBERS = 1 << 14  # some 5 ms of work
_OUTPUTS_PER_NUMBER = 128  # that `refine` makes in the time of one, at the least


class Fit(NamedTuple):
    """A line that is clean or too short has a noise of 0, its own values, and NaN derivatives."""

    values: Array  # (n, d)
    first: Array | None  # (n, d), per unit of x
    second: Array | None
    noise: Array  # (n_lines,)
    breaks: Array  # (n,)
    strays: Array  # (n,): the variance that each outlier was given, in units of the noise's
    outliers: Array  # (n,)
    unfitted: Array  # (k, 2): the first row and the stop of each stretch that was left as it is


def fit_lines(
    y: Array,
    x: Array | None,
    offsets: Array,
    *,
    noise: Array | None = None,
    sample_noise: Array | None = None,
    periods: Array | None = None,
    strays: Array | None = None,
    known_kinks: Array | None = None,
    jumps: bool = True,
    kinks: bool = True,
    robust: bool = False,
    keeps_spikes: bool = False,
    n_derivatives: int = 0,
    precision: float = 0.0,
    n_rounds: int = 7,
    warns_of_bursts: bool = False,
    workers: int = 1,
) -> Fit:
    """Fit each line alone. All floats are float64, in C order.

    Parameters
    ----------
    y : shape (n, d)
        Finite samples, whose columns are one vector.
    x : shape (n,), or None for the index
        Their positions, which never fall within a line.
    offsets : shape (n_lines + 1,)
        The rows at which the lines start.
    noise : shape (n_lines,)
        The standard deviation of each coordinate. It is estimated where it is NaN.
    sample_noise : shape (n,)
        The same for each sample, in place of `noise`.
    periods : shape (n_lines,)
        0 for an open line. A closed one does not repeat its first sample.
    strays : shape (n,)
        The outliers to start from, as an earlier fit gave them.
    known_kinks : shape (n,)
        Flags for the intervals that have a kink, whatever the evidence and `kinks` say.
    keeps_spikes
        Give back a sample that is over 5 noises from the fit, unless `robust` is set.
    precision
        The relative rounding that the samples have been through, which is no noise.
    n_rounds
        How often the roughness and the shocks are revised. Three give a rough fit.
    """
    n, n_lines = len(y), len(offsets) - 1
    periods = np.zeros(n_lines) if periods is None else periods
    noise = np.full(n_lines, np.nan) if noise is None else noise.astype(np.float64)
    starts = offsets
    if x is not None and (gaps := _kernel.smooth.find_gaps(x, offsets)).size:
        offsets = np.sort(np.concatenate([starts, gaps]))
        starts = np.arange(n_lines + 1) + np.searchsorted(gaps, starts)
        n_pieces = np.diff(starts)
        if warns_of_bursts and n_pieces.max() > _FEW_PIECES:
            warn(
                f"x comes in {n_pieces.max()} bursts that lie very far apart, so each is smoothed "
                "on its own; if a burst is several readings of one position, round x first"
            )
        noise = noise.repeat(n_pieces)
        periods = np.where(n_pieces > 1, 0.0, periods).repeat(n_pieces)

    sizes = offsets[1:] - offsets[:-1]
    require_room((int(sizes.max(initial=0)), 12 + 4 * y.shape[1]), y.dtype)  # the kernel's table
    results = np.empty((1 + n_derivatives, *y.shape))
    results[0], results[1:] = y, np.nan
    has_strays = robust and strays is not None
    strays = strays.copy() if robust and strays is not None else np.zeros(n)
    breaks, outliers = np.zeros(n, np.int8), np.zeros(n, bool)
    if known_kinks is not None:
        breaks[known_kinks] = KINK
    batch = _kernel.smooth.Batch(
        *(y, x, offsets, periods, sample_noise),
        *(noise, strays, results, breaks, outliers.view(np.uint8)),
        jumps=jumps,
        kinks=kinks,
        robust=robust,
        has_strays=has_strays,
        keeps_spikes=keeps_spikes and not robust,
        precision=precision,
        n_rounds=n_rounds,
    )
    jobs = _jobs(sizes * y.shape[1], workers)
    threads.run(partial(_kernel.smooth.fit, batch), jobs, workers, y.size * _OUTPUTS_PER_NUMBER)

    left = np.flatnonzero((noise == 0) & (sizes > 0))
    unfitted = np.stack([offsets[left], offsets[left + 1]], axis=1)
    if len(noise) > n_lines:
        noise = np.maximum.reduceat(noise, starts[:-1])
    first, second = (results[nu] if nu <= n_derivatives else None for nu in (1, 2))
    return Fit(results[0], first, second, noise, breaks, strays, outliers, unfitted)


def _jobs(sizes: Array, workers: int) -> Iterator[Array]:
    """Yield the numbers of the lines, the longest first, so that neighbours can share lanes."""
    order = np.argsort(-sizes, kind="stable")
    is_one_each = len(order) <= workers
    start = 0
    while start < len(order):
        n_groups = 1 + _JOB_NUMBERS // (LANES * max(int(sizes[order[start]]), 1))
        stop = start + (1 if is_one_each else LANES * n_groups)
        yield order[start:stop]
        start = stop
