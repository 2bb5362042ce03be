"""How near `Curve(noise=)` comes to a known path, and how few cubics `beziers` needs."""

from functools import partial
from itertools import product

import numpy as np
import shapely
from scipy.interpolate import BPoly, splev, splprep
from shapely import affinity
from skimage import data

import ppha
from specimens import traces

from ..report import markdown

NOISE = 0.5  # metres
N_TRACKS = 100
# The readings, their share of outliers, and the target for the median distance in noises.
TRACKS = {
    "every 4 m": (traces.evenly, 0, 0.34),
    "at random": (traces.at_random, 0, 0.47),
    "a drive with three stops": (traces.with_stops, 0, 0.33),
    "the same with 2 % outliers": (traces.with_stops, 0.02, 0.33),
    "the drive with four drop-outs": (traces.with_drop_outs, 0, None),
    "at random, with 2 % outliers": (traces.at_random, 0.02, None),
}


def by_ppha(points):
    """Return dense points and their curvatures. It is not told the noise."""
    samples = ppha.Curve(points, noise="auto", robust=True).sample(step=0.25)
    return samples.points, samples.curvature


def by_splprep(share, points):
    """The same, with this share of the `s` that the true noise asks for."""
    tck = splprep(points.T, s=share * points.size * NOISE**2, full_output=True)[0][0]
    u = np.linspace(0, 1, 12_000)
    xy, first, second = (np.dot([1, 1j], splev(u, tck, order)) for order in range(3))
    return np.c_[xy.real, xy.imag], (second / first).imag / np.abs(first)


def errors(method, trace):
    """Return the RMS distance along the result in noises, and its peak curvature over the true."""
    points, curvatures = method(trace.points)
    points = points[::8]
    lengths = np.linalg.norm(np.gradient(points, axis=0), axis=1)
    distance = np.sqrt(np.average(traces.misses(trace.line, points) ** 2, weights=lengths))
    return distance / NOISE, np.abs(curvatures).max() / np.abs(trace.line.curvatures).max()


def best_splprep(tracks):
    """Choose its `s` with the truth in hand, on some of the tracks."""
    methods = [partial(by_splprep, share) for share in (0.5, 0.6, 0.75, 1)]
    return min(methods, key=lambda method: np.median([errors(method, t)[0] for t in tracks[:7]]))


def _median_and_worst(values):
    return "; ".join(
        f"{x:,.0f}" if x >= 100 else f"{x:.2f}" for x in np.percentile(values, [50, 100])
    )


def noisy_tracks_table():
    """Each cell has the median of the random circuits, and then the worst."""
    rows = []
    for name, (readings, outliers, target) in TRACKS.items():
        tracks = [traces.trace(seed, readings, NOISE, outliers) for seed in range(N_TRACKS)]
        ours, theirs = (
            np.array([errors(method, each) for each in tracks]).T
            for method in (by_ppha, best_splprep(tracks))
        )
        cells = map(_median_and_worst, (ours[0], theirs[0], ours[1], theirs[1]))
        rows.append([name, f"{target or 'none'}", *cells, f"{np.count_nonzero(ours[1] > 2)}"])
    header = [
        "points", "target distance", "distance, in noises", "`splprep`'s",
        "peak curvature over the true", "`splprep`'s", f"our peaks over 2, of {N_TRACKS}",
    ]  # fmt: skip
    return markdown(header, rows)


SHAPES = {
    "a box, 70 by 40": (shapely.box(0, 0, 70, 40), 4),
    "an L, 60 long": (shapely.box(0, 0, 60, 60) - shapely.box(22, 20, 60, 60), 6),
    "an L, 20 long": (shapely.box(0, 0, 20, 20) - shapely.box(8, 8, 20, 20), 6),
    "a triangle with a tip of 22°": (shapely.Polygon([(0, 0), (80, 10), (5, 30)]), 3),
    "a disc of radius 30": (shapely.Point(0, 0).buffer(30, 64), 0),
    "a box with roundings of radius 6": (shapely.box(0, 0, 40, 30).buffer(6), 0),
    "the same, of radius 3": (shapely.box(0, 0, 40, 30).buffer(3), 0),
}


def count_corners(ring):
    cubics = ring.beziers() @ [1, 1j]
    turns = (cubics[:, 1] - cubics[:, 0]) / np.roll(cubics[:, 3] - cubics[:, 2], 1)
    return np.count_nonzero(np.abs(np.angle(turns)) > 0.01)


def pixel_outlines_table():
    """Trace each shape at random places and angles, with `noise=0.3, max_angle=45`."""
    rng, rows = np.random.default_rng(0), []
    for name, (shape, n_corners) in SHAPES.items():
        n_right, distances = 0, []
        for _ in range(50):
            turned = affinity.rotate(shape, rng.uniform(0, 360))
            placed = affinity.translate(turned, *(rng.uniform(2, 3, 2) - turned.bounds[:2]))
            outline = traces.traced_outline(shapely.contains_xy(placed, *np.indices((95, 95))))
            curve = ppha.Curve(outline, noise=0.3, max_angle=45)
            n_right += count_corners(curve) == n_corners
            points = shapely.points(curve.sample(step=0.5).points)
            distances.append(shapely.distance(points, placed.exterior).mean())
        rows.append([name, f"{n_corners}", f"{n_right}", _median_and_worst(distances)])
    header = ["shape, in pixels", "corners", "counted rightly, of 50", "mean distance, in pixels"]
    return markdown(header, rows)


def along_cubics(cubics):
    polynomial = BPoly(cubics.swapaxes(0, 1), np.arange(len(cubics) + 1))
    return polynomial(np.linspace(0, len(cubics), 200 * len(cubics) + 1))


def few_beziers_table():
    """The targets are 70 cubics for the horse at 0.25, and a quarter of the edges for the road."""
    outline = traces.traced_outline(~data.horse())
    horse = ppha.Curve(outline, noise=0.3, max_angle=45)
    road = ppha.Curve(traces.circuit(np.random.default_rng(0), 100).points[::16])
    rows = []
    for curve, tolerance in [*product([horse], (0.1, 0.25, 0.5)), *product([road], (0.01, 0.1, 1))]:
        cubics, edges = curve.beziers(tolerance=tolerance), curve.sample(tolerance=tolerance).s[1:]
        name, distance = "a road of 100 bends", ""
        if curve is horse:
            lines = map(shapely.LineString, (outline, along_cubics(cubics)))
            name, distance = "the horse", f"{shapely.hausdorff_distance(*lines):.2f}"
        counts = (f"{len(each):,}" for each in (curve.beziers(), edges, cubics))
        rows.append([name, f"{tolerance}", *counts, f"{len(cubics) / len(edges):.2f}", distance])
    header = [
        "curve", "tolerance", "exact cubics", "edges of `sample`", "cubics", "cubics over edges",
        "pixels from the traced outline, both ways",
    ]  # fmt: skip
    return markdown(header, rows)


TABLES = [noisy_tracks_table, pixel_outlines_table, few_beziers_table]
