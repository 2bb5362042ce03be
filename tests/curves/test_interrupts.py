"""Ctrl-C stops the work within one curve."""

import numpy as np
import pytest

import ppha

from ..interrupts import seconds_to_stop

WALK = np.random.default_rng(0).normal(size=(3000, 3)).cumsum(axis=0)
PATIENCE = 3  # seconds, for a slow build. Left alone, each call takes over ten on a quick one.


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(
    "options",
    [
        {"levels": None, "tolerance": 1e-9, "dims": 2},
        {"levels": None, "tolerance": 1e-9, "scheme": "pph"},
        {"levels": 19, "size": 5},
        {"levels": 19, "step": 100},
    ],
    ids=str,
)
def test_a_long_trace(monkeypatch, options, workers):
    monkeypatch.setattr("ppha._base.limits.memory_bytes", lambda: 1 << 50)
    curves = [WALK, WALK]
    assert (
        seconds_to_stop(lambda: ppha.refine_curves(curves, workers=workers, **options)) < PATIENCE
    )
