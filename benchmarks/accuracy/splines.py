"""The usual ways through the points of a plane curve, and how close each method comes."""

from functools import cache, partial

import numpy as np
import shapely
from contourpy import contour_generator
from matplotlib import cbook
from scipy.interpolate import CubicSpline

import ppha
from specimens import claims


def catmull_rom(points, offsets, levels):
    """Run a centripetal Catmull-Rom spline along each curve, in one product of matrices.

    Each gives `2**levels` points an edge, and as many copies of its last point.
    """
    xy, first, last = points.view(complex)[:, 0], offsets[:-1], offsets[1:] - 1
    edge = np.diff(xy, append=0)
    edge[last] = edge[last - 1]
    before = np.roll(edge, 1)
    before[first] = edge[first]
    is_ring = xy[first] == xy[last]
    before[first[is_ring]], edge[last[is_ring]] = edge[last[is_ring] - 1], edge[first[is_ring]]
    time, time_before = np.sqrt(np.abs(edge)), np.sqrt(np.abs(before))
    speed = before * (time / time_before) + edge * (time_before / time)
    speed /= time + time_before
    pieces = np.stack([xy, edge, speed * time, np.roll(speed, -1) * time], axis=1)
    pieces[last, 1:] = 0
    t = np.arange(2**levels) / 2**levels
    hermite = np.array([t**0, t * t * (3 - 2 * t), t * (1 - t) ** 2, t * t * (t - 1)])
    return (pieces.view(float) @ np.kron(hermite, np.eye(2))).reshape(-1, 2)


def cubic_spline(points, levels, power=0.5):
    """Fit SciPy's spline, and take `2**levels` points an edge.

    Each edge takes a time that is this power of its length: 1/2 is centripetal, and 1 chordal.
    """
    times = np.append(0, (np.abs(np.diff(points.view(complex)[:, 0])) ** power).cumsum())
    ends = "periodic" if (points[0] == points[-1]).all() else "not-a-knot"
    wanted = times[:-1, None] + np.diff(times)[:, None] * (np.arange(2**levels) / 2**levels)
    return CubicSpline(times, points, bc_type=ends)(np.append(wanted, times[-1]))


def sampled_spline(points, size, entries_per_edge=4):
    """Fit SciPy's spline, and return its points, tangents and curvatures at equal arc lengths.

    The arc lengths come from a table of chords. With 4 entries for each edge it is far coarser
    than `Curve`, which favours SciPy.
    """
    times = np.append(0, np.abs(np.diff(points.view(complex)[:, 0])).cumsum())
    spline = CubicSpline(times, points)
    table = np.linspace(0, times[-1], entries_per_edge * (len(points) - 1) + 1)
    lengths = np.append(0, np.abs(np.diff(spline(table).view(complex)[:, 0])).cumsum())
    t = np.interp(np.linspace(0, lengths[-1], size), lengths, table)
    velocity, acceleration = spline(t, 1), spline(t, 2)
    (vx, vy), (ax, ay) = velocity.T, acceleration.T
    squared = vx * vx + vy * vy
    speed = np.sqrt(squared)
    return spline(t), velocity / speed[:, None], (vx * ay - vy * ax) / (squared * speed)


def our_spline(points, levels):
    """Take `2**levels` points on each cubic of `Curve`, so that a short one is not passed over."""
    beziers, t = ppha.Curve(points).beziers(), np.arange(2**levels)[:, None] / 2**levels
    weights = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    return np.vstack([*(weights @ beziers), points[-1]])


def one_catmull_rom(points, levels):
    return catmull_rom(points, np.array([0, len(points)]), levels)[: 1 - 2**levels]


METHODS = {
    **{
        f'`"{scheme}"`': partial(ppha.refine_curve, scheme=scheme)
        for scheme in ("chaikin", "monotone", "vector", "pph", "through")
    },
    "Catmull-Rom": one_catmull_rom,
    "centripetal spline": cubic_spline,
    "chordal spline": partial(cubic_spline, power=1),
    "`Curve`": our_spline,
}


def radius(angle):
    return 1 + 0.3 * np.cos(3 * angle)


def trefoil(n):
    angle = 2 * np.pi * (np.arange(n + 1) % n) / n
    return radius(angle)[:, None] * np.c_[np.cos(angle), np.sin(angle)]


def trefoil_error(n, method):
    xy = method(trefoil(n), 4) @ [1, 1j]
    return np.abs(np.abs(xy) - radius(np.angle(xy))).max()


@cache
def contours():
    """Return the contour lines of matplotlib's sample terrain that have 50 points or more."""
    heights = cbook.get_sample_data("jacksboro_fault_dem.npz")["elevation"]
    lines = map(contour_generator(z=heights).lines, np.arange(300.5, 1000, 100))
    return [shapely.LineString(line) for level in lines for line in level if len(line) >= 50]


def contour_error(tolerance, method):
    """Simplify each contour and refine it. Return the median RMS distance from it, in cells."""
    errors = []
    for line in contours():
        smooth = method(shapely.get_coordinates(line.simplify(tolerance)), 3)
        distances = shapely.distance(shapely.points(line.coords), shapely.LineString(smooth))
        errors.append(np.sqrt(np.mean(distances**2)))
    return np.median(errors)


@cache
def borders(method):
    """Return the countries' rings, before and after."""
    rings = shapely.get_rings(shapely.get_parts(claims.countries()))
    points = map(shapely.get_coordinates, shapely.remove_repeated_points(rings))
    return shapely.polygons(rings), np.array([shapely.Polygon(method(p, 4)) for p in points])


def crossings(method):
    return np.count_nonzero(~shapely.is_valid(borders(method)[1]))


def area_change(method):
    return 100 * claims.median_area_change(*borders(method)[::-1])
