"""Calls whose bits must be the same on every build, and as they were released.

The inputs come from integer arithmetic, so they do not depend on numpy's random numbers.
"""

import hashlib

import numpy as np

import ppha


def noise(shape, dtype="f8"):
    """Return rough numbers of many sizes, float32's subnormals too, with ties and a few holes."""
    i = np.arange(np.prod(shape), dtype=np.uint64).reshape(shape)
    hashed = ((i * i * np.uint64(6364136223846793005) + i) >> np.uint64(40)).astype(np.int64)
    exponents = (i // 97 * 37 % 245).astype(np.intc) - 165
    values = np.ldexp(np.where(hashed % 3, hashed - 2**23, hashed % 4), exponents)
    return np.where(hashed % 701 == 5, np.nan, values).astype(dtype)


def calls(scheme, dtype):
    """Yield a name and a result for each way into the subdivision kernel."""
    x = noise((700, 70), dtype)
    for mode in ["extrapolate", "edge", "symmetric", "odd", "wrap", "valid"]:
        yield f"line, {mode}", ppha.refine(x.ravel()[:3000], 4, scheme=scheme, mode=mode)
    for width in (2, 3, 16, 70):
        yield f"{width} channels", ppha.refine(x[:, :width], 3, scheme=scheme)
    yield "rows", ppha.refine(x, 1, axis=1, scheme=scheme)
    yield "image", ppha.refine(x, 2, axis=(1, 0), scheme=scheme)
    yield "deep", ppha.refine(x[0, :9], 13, scheme=scheme)
    yield "gaps", ppha.refine(x, 2, scheme=scheme, nan_policy="split")
    yield "mask", ppha.refine(np.ma.masked_less(x, 0), 2, scheme=scheme).data

    points, offsets = np.nan_to_num(x[:, :2]), np.cumsum([0, *range(37), 34])
    options = {"closed": np.arange(38) % 3 == 0, "corners": np.arange(700) % 41 == 7}
    curves, bounds = ppha.refine_curves(points, offsets, 3, scheme=scheme, **options)
    yield "curves", curves
    yield "offsets", bounds


def digest(result):
    """Hash the dtype, the shape and every bit, except the sign and payload of a NaN."""
    plain = np.where(np.isnan(result), 7, result)
    if result.dtype == bool:  # which became the default integer, whose size varies
        plain = plain.astype(np.int64)
    facts = f"{result.dtype.name}{result.shape}".encode() + np.isnan(result).tobytes()
    return hashlib.sha256(
        facts + plain.astype(plain.dtype.newbyteorder("<")).tobytes()
    ).hexdigest()[:12]
