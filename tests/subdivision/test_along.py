"""The loop along the line gives the bits of the tiles, and writes only what it is asked for.

One short line goes along the line on every build, and so do long ones with AVX-512. A line among
five channels always goes into tiles, and so does a curve among others.
"""

import numpy as np
import pytest

import ppha
from ppha import _kernel
from ppha._base.schemes import SCHEMES
from specimens import options

from ..support import assert_close, assert_same_bits, rough, with_holes

pytestmark = [
    pytest.mark.usefixtures("every_build"),
    pytest.mark.parametrize("dtype", ["f4", "f8"]),
]
# Samples and levels: round the edges of a vector, of a short line, and of a window.
SHORT = [(1, 3), (2, 1), (7, 1), (8, 2), (16, 3), (17, 1), (33, 4), (3, 8), (300, 1)]
LONG = [(511, 2), (512, 2), (513, 2), (1537, 1), (700, 4), (5, 12)]


def by_tiles(x, levels, **options):
    return ppha.refine(np.stack([x] * 5, axis=-1), levels, **options)[..., 2]


@pytest.mark.parametrize("scheme", options.SCHEMES)
def test_a_line(rng, dtype, scheme):
    for n, levels in SHORT + LONG:
        x = with_holes(rng, rough(rng, n, dtype) * rng.choice([-1, 1], n).astype(dtype), 0.02)
        mode = rng.choice(options.MODES if n >= 6 else options.PADDED_MODES)
        expected = by_tiles(x, levels, scheme=scheme, mode=mode)
        assert_same_bits(ppha.refine(x, levels, scheme=scheme, mode=mode), expected)


def test_many_long_lines(rng, dtype):
    x = rough(rng, (3, 601), dtype)
    for levels in (1, 3):
        assert_same_bits(ppha.refine(x, levels, axis=1), by_tiles(x, levels, axis=1))


@pytest.mark.parametrize("scheme", options.CURVE_SCHEMES)
def test_a_curve(rng, dtype, scheme):
    for n, levels in SHORT[1:]:
        points = rough(rng, (n, rng.integers(1, 4)), dtype)
        chosen = {"scheme": scheme, "closed": n % 2 == 1}
        twice, _ = ppha.refine_curves(np.vstack([points, points]), [0, n, 2 * n], levels, **chosen)
        assert_same_bits(ppha.refine_curve(points, levels, **chosen), twice[: len(twice) // 2])


@pytest.mark.parametrize("levels", [1, 2, 6])
def test_it_writes_the_outputs_asked_for_and_no_others(rng, dtype, levels):
    x = rough(rng, 1700, dtype)
    whole = by_tiles(x, levels)
    start = 4 << levels  # clear of the ghosts
    for first in (start, start + 1):
        for count in (1, 2, 31, 2048, 2049, 3072, 3073, 3074):
            out = np.full(count + 128, np.nan, dtype)
            wanted = out[64:-64]
            _kernel.subdivision.refine_lines(x, None, first, wanted, 0, levels, SCHEMES["ppha"])
            assert_same_bits(wanted, whole[first : first + count])
            assert np.isnan(out).sum() == 128


@pytest.mark.parametrize("shape", [(99,), (99, 5)], ids=["along", "tiles"])
def test_the_rule_for_carried_columns_is_pph_with_the_clamp(rng, dtype, shape):
    f = rough(rng, shape, dtype)
    p, q = f[1:-2], f[2:-1]
    limit = 2 * np.abs(q - p)
    d2 = np.diff(f, 2, axis=0)
    a, b = np.clip(d2[:-1], -limit, limit), np.clip(d2[1:], -limit, limit)
    harmonic = np.divide(2 * a * b, a + b, out=np.zeros_like(a), where=a * b > 0)

    out = np.empty_like(p.repeat(2, axis=0))
    _kernel.subdivision.refine_lines(f, None, 3, out, 0, 1, SCHEMES["monotone-pph"])
    assert_close(out[::2], (p + q) / 2 - harmonic / 8)
    assert_same_bits(out[1::2], q)
    with pytest.raises(ValueError, match="scheme must be one of"):
        ppha.refine_curve(f.reshape(99, -1), scheme="monotone-pph")
