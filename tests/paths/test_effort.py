"""Ctrl-C stops every question, and the guard on memory knows what cusps take."""

import tracemalloc

import numpy as np
import pytest

from ppha import Curve, Curves

from ..interrupts import seconds_to_stop
from .inputs import on_circle

PATIENCE = 3  # seconds of the processor, if it is slow; each call would take far longer
ZIGZAG = np.c_[np.arange(5000) % 2, np.zeros(5000)]


def circle(n_points):
    return on_circle(np.linspace(0, 360, n_points, endpoint=False))


def centres(n_points):
    """Every part of a circle is equally near to these."""
    return np.zeros((n_points, 2))


def spiral():
    """It gets ever closer to the origin."""
    return on_circle(np.arange(100_000) * 0.03) * np.linspace(2, 1, 100_000)[:, None]


def asking(method, *arguments, **options):
    return lambda: method(*arguments, **options)


LONG_CALLS = {
    "project": lambda: asking(Curve(circle(50_000), closed=True).project, centres(20_000)),
    "near": lambda: asking(Curve(spiral()).project, centres(20_000), near=0),
    "nearest curve": lambda: asking(Curves([circle(50)] * 999).project, centres(20_000)),
    "tolerance": lambda: asking(Curve(circle(9)).sample, tolerance=1e-13),
    "threads": lambda: asking(Curves([circle(9000)] * 2, workers=2).sample, tolerance=1e-13),
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_stops_a_long_call(name):
    assert seconds_to_stop(LONG_CALLS[name]()) < PATIENCE


def test_the_search_tree_of_cusps_is_as_small_as_any():
    curve = Curve(ZIGZAG)
    tracemalloc.start()
    try:
        curve.project((0, 1))
        assert tracemalloc.get_traced_memory()[1] < 200 * len(ZIGZAG)
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("kind", [Curve, lambda points: Curves(points.reshape(50, -1, 2))])
def test_the_guard_knows_what_cusps_take(monkeypatch, kind):
    fitted = kind(ZIGZAG)
    monkeypatch.setattr("ppha._base.limits.memory_bytes", lambda: 400 * len(ZIGZAG))
    kind(circle(len(ZIGZAG))).project((0, 1))
    with pytest.raises(MemoryError):
        kind(ZIGZAG)
    monkeypatch.setattr("ppha._base.limits.memory_bytes", lambda: 100 * len(ZIGZAG))
    with pytest.raises(MemoryError):
        fitted.project((0, 1))
