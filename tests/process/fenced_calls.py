"""Public calls that between them reach every entry of the kernels, for test_fences.py.

To cover a new entry, add a call to one of these functions, or another function with `@case`. Each
takes a `Given`, and must hand every array through it, so that it comes in each layout and dtype.
"""

import pickle
from collections.abc import Callable
from typing import NamedTuple
from unittest import mock

import numpy as np

import ppha
from ppha._interp.ragged import interp_ragged  # which the accessors call for `by`
from specimens.options import POINT_SCHEMES

from ..releases.inputs import NEIGHBOURS, tame, with_holes

CASES = []


def case(function):
    CASES.append(function)
    return function


class Given(NamedTuple):
    """Makes the arrays of one run of a case. `n` is the number of samples or points."""

    n: int
    dtype: np.dtype
    lay_out: Callable

    def __call__(self, numbers):
        """Return numbers in the run's layout, and in its dtype, or the real one of that size."""
        return self.lay_out(np.asarray(numbers).astype(np.empty(0, self.dtype).real.dtype))

    def samples(self, *shape):
        return self.lay_out((99 * tame(*shape)).astype(self.dtype))

    def gappy(self, *shape):
        return self.lay_out(with_holes(tame(*shape)).astype(np.result_type(self.dtype, "f2")))

    def out(self, like):
        """Return an array for a result, or None if this layout can be no `out`."""
        out = self.lay_out(np.zeros_like(like))
        return out if out.dtype.isnative else None

    def known(self):
        return np.cumsum(1 + np.arange(self.n) % 3)

    def wanted(self):
        """Return positions that are dense and sorted, and others that are few and in any order."""
        return np.linspace(-1, 2 * self.n + 1, 3 * self.n + 2), 2.2 * self.n * tame(self.n + 8)

    def points(self, width=2):
        return self(np.cumsum(9 * tame(self.n, width) - 3, axis=0) + np.arange(self.n)[:, None])

    def offsets(self):
        return self.lay_out(np.array([0, self.n // 3, self.n // 3, self.n]))


@case
def lines(given):
    x = given.samples(given.n)
    for scheme in ("ppha", "pph"):
        ppha.refine(x, 1, scheme=scheme, mode="wrap")
        ppha.refine(x, 5, scheme=scheme, out=given.out(ppha.refine(x, 5, scheme=scheme)))
    stream = ppha.Stream(2)
    stream.push(x), stream.push(x), stream.finish()


@case
def channels(given):
    for width in (2, 3, 9, 35):
        x = given.samples(given.n, width)
        for axis in (0, 1):
            ppha.refine(x, 2, axis=axis, out=given.out(ppha.refine(x, 2, axis=axis)))


@case
def gaps(given):
    ppha.refine(given.gappy(given.n), 2, nan_policy="split")
    ppha.refine(given.gappy(given.n, 3), 2, nan_policy="split", mode="wrap")


@case
def interpolation(given):
    xp = given(given.known())
    for x in map(given, given.wanted()):
        for fp in (given.samples(given.n), given.samples(given.n, 3), given.samples(given.n, 19)):
            for method in ("cubic", "linear", "nearest"):
                result = ppha.interp(x, xp, fp, method=method)
            ppha.interp(x, xp, fp, out=given.out(result))


@case
def options_of_interpolation(given):
    xp, x = given(given.known()), given(given.wanted()[1])
    ppha.interp(x, xp, given.samples(given.n), period=3 * given.n)
    ppha.interp(x, xp[::-1], given.samples(5, given.n), axis=1, extrapolate=True, monotone=True)
    ppha.interp(x, given(np.c_[xp, 2 * xp]), given.samples(given.n, 2))
    for policy in ("split", "omit"):
        ppha.interp(x, xp, given.gappy(given.n, 2), nan_policy=policy, max_gap=2.5)
    times = (given.lay_out(each.astype("i8").view("M8[s]")) for each in (x, xp))
    ppha.interp(*times, given.samples(given.n))


@case
def interpolators(given):
    xp, x = given(given.known()), given(given.wanted()[1])
    for fp, period in ((given.samples(given.n), None), (given.samples(given.n, 3), 3 * given.n)):
        f = ppha.Interpolator(xp, fp, period=period)
        f(x), f(1.5), f(x[-1]), f(x, nu=1), f.integrate(0, 2.5), f.antiderivative()(x)
    f = ppha.Interpolator(xp, given.gappy(given.n, 2), nan_policy="omit")
    f(x, 1, workers=None), f.integrate(np.array(0.0), np.array(1.0))


@case
def tracks_of_samples(given):
    x, xp = given(given.wanted()[1]), given(given.known())
    x_offsets = given.lay_out(np.array([0, 3, 4, len(x)]))
    for method in ("cubic", "linear"):
        interp_ragged(x, x_offsets, xp, given.gappy(given.n, 2), given.offsets(), method=method)


@case
def images(given):
    for image in (given.samples(given.n, 13), given.samples(7, given.n, 3)):
        for size in ((2 * given.n + 1, 37), (3, 5)):
            ppha.resize(image, size, out=given.out(ppha.resize(image, size)))
            ppha.resize(image, size, method="linear"), ppha.resize(image, size, method="nearest")


@case
def smoothing(given):
    y, x = given(10 * (np.arange(given.n) > 20) + tame(given.n)), given(given.known())
    ppha.smooth(y), ppha.smooth(y, x, robust=True, full=True), ppha.smooth(y, noise=0.3, nu=1)
    ppha.smooth(y, x, period=3 * given.n), ppha.smooth(y, x, offsets=given.offsets())
    ppha.smooth(given.points(3), x, vector=True), ppha.smooth(given.gappy(given.n, 9).real)


@case
def curves(given):
    for width in (2, 3, 5):
        points = given.points(width)
        for scheme in ("monotone", *POINT_SCHEMES):
            ppha.refine_curve(points, 3, scheme=scheme)
            ppha.refine_curves(points, given.offsets(), 2, scheme=scheme, closed=True)


@case
def shaped_curves(given):
    points, corners = given.points(3), given.lay_out(np.arange(given.n) % 5 == 2)
    ppha.refine_curves(points, given.offsets(), 2, corners=corners, max_angle=80, dims=2)
    ppha.refine_curves(points, given.offsets(), 1, spacing=9, max_angle=120)


@case
def resampled_curves(given):
    for points in (given.points(2), given.points(3)):
        for levels in (0, 2):
            for option in ({"size": 9}, {"step": 7.0}, {"tolerance": 0.1}):
                ppha.refine_curve(points, levels, **option)
        ppha.refine_curves(points, given.offsets(), None, step=7.0, scheme="vector", dims=2)
        ppha.refine_curve(points, None, tolerance=0.1, closed=True)
        ppha.refine_curve(points, 2, size=9, spacing=9)


@case
def paths(given):
    for width, closed in ((2, True), (3, False)):
        points = given.points(width)
        curve = ppha.Curve(points, closed=closed)
        s = given(curve.length * tame(given.n + 2))
        curve(s), curve.tangent(s), curve.curvature(s), curve.beziers(), curve.project(points)
        curve.sample(size=9), curve.sample(step=7.0), curve.sample(tolerance=0.1)
    ppha.Curve(points.tolist(), dims=2)(s)


@case
def batches_of_paths(given):
    for options in ({"max_angle": 80}, {"spacing": 9, "closed": True}):
        batch = ppha.Curves(given.points(3), given.offsets(), dims=2, **options)
        batch.sample(step=7.0), pickle.loads(pickle.dumps(batch)).sample(tolerance=0.1)


@case
def questions_to_batches(given):
    points = given.points(2)
    with mock.patch("ppha._paths.fitting._POINTS_PER_BLOCK", 20):  # so that blocks are joined
        batch = ppha.Curves(points, given.offsets())
    s, index = given(9 * tame(given.n)), given.lay_out(np.arange(given.n) % 3)
    batch(s, index, offset=s), batch.tangent(s, index), batch.curvature(s, index)
    batch.project(points), batch.project(points, index, near=s, extend=True)
    batch.length, batch.beziers(), batch[[2, 0]].sample(size=9), batch[2].length, batch[2].closed
    batch[[2]].sample(step=7.0, start=0.0, stop=batch.length[2] / 2)


@case
def noisy_paths(given):
    points = given.points(2)
    ppha.Curve(points, noise="auto", robust=True, max_angle=45).beziers(tolerance=0.1)
    ppha.Curve(points, noise=0.5, tangents=((1, 0), (0, 1)))
    ppha.Curves(points, given.offsets(), noise=0.5, closed=True).beziers(tolerance=0.1)


def labels(given):
    import pandas as pd

    import ppha.pandas  # noqa: F401

    frame = pd.DataFrame(given.gappy(given.n, 3), given.known(), copy=False)
    for method in ("previous", "next"):
        frame.ppha.interp(method=method), frame[0].ppha.interp(method=method)


def arrow(given):
    """Arrow takes numpy's memory as it is, and so does ppha."""
    import pyarrow as pa

    numbers, offsets = pa.array(given.points(2).ravel()), pa.array(given.offsets().astype("i4"))
    column = pa.ListArray.from_arrays(offsets, pa.FixedSizeListArray.from_arrays(numbers, 2))
    for each in (column, column[1:]):
        ppha.refine_curves(each, levels=2), ppha.refine_curves(each, levels=1, step=7.0)
        ppha.Curves(each).sample(step=7.0)


def geometry(given):
    """Shapely copies the coordinates, so their layout and dtype do not reach the kernel."""
    import shapely

    track = shapely.LineString(np.cumsum(tame(given.n + 1, 2) - 0.3, axis=0))
    neighbours = shapely.from_wkt(NEIGHBOURS)
    frame = shapely.Polygon(
        shapely.box(0, 0, 9, 9).exterior, [[(0.1, 0.1), (0.3, 0.2), (0.2, 0.3)]]
    )
    tangle = shapely.LineString(tame(15 * given.n, 2))
    shapes = [track, frame, *neighbours]
    ppha.refine_geometry([frame, tangle], 2)
    ppha.refine_geometry(shapes, 2, keep_area=True, spacing=2.5)
    ppha.refine_geometry(shapes, 2, scheme="chaikin", fixed=shapely.box(0, 0, 10, 20).exterior)
    ppha.refine_geometry([*neighbours, shapely.box(-5, 3, 0, 9)], 2, shared_borders=True)
    ppha.refine_geometry(neighbours, 2, shared_borders=True, keep_area=True)


# These need another library, which decides the layout.
CASES_BY_LIBRARY = {"pandas": labels, "pyarrow": arrow, "shapely": geometry}
