"""The docs' figures, except the plot of speed."""

import numpy as np
from scipy.interpolate import CubicSpline

import ppha
from specimens import claims
from specimens.options import MODES

from .outlines import traced_outline
from .splines import contours, trefoil

OURS, THEIRS = "tab:blue", "tab:orange"
CURVE_SCHEMES = ("monotone", "vector", "pph", "through")
SAMPLES = {"marker": "o", "linestyle": "", "color": "black", "markersize": 4}


def opening(figure):
    axes, plan = figure.subplots(1, 2)
    x, fine = claims.STEP[2:-2], ppha.positions(12, 5)
    axes.plot(fine, CubicSpline(np.arange(12), x)(fine), color=THEIRS, label="cubic spline")
    axes.plot(fine, ppha.refine(x, 5), color=OURS, linewidth=2, label="ppha")
    axes.plot(x, **SAMPLES, label="samples")
    axes.legend(frameon=False, loc="upper left")

    line = min(
        (each for each in contours() if each.is_ring), key=lambda each: abs(each.length - 90)
    )
    points = np.array(line.simplify(1).coords)
    plan.plot(*points.T, color="0.75", linewidth=1)
    smooth = ppha.refine_curve(points, 5, scheme="through")
    plan.plot(*smooth.T, color=OURS, linewidth=2)
    plan.plot(*points.T, **SAMPLES)
    plan.set_aspect("equal")
    plan.set_axis_off()


def limits(figure):
    n = 24
    known, fine = (np.arange(n) + 0.5) / n, (ppha.positions(n, 6) + 0.5) / n
    x = claims.papers_function(known)
    panels = figure.subplots(1, 2, sharey=True)
    for axes, scheme, color in zip(panels, ("linear", "ppha"), (THEIRS, OURS), strict=True):
        axes.plot(fine, claims.papers_function(fine), ":", color="gray")
        axes.plot(fine, ppha.refine(x, 6, scheme=scheme), color=color)
        axes.plot(known, x, **SAMPLES)
        axes.set(title=scheme, xlabel="t")


def schemes(figure):
    """Draw a step, and under it the slope, which jumps where a curve kinks."""
    x, panels = claims.STEP[4:-4], figure.subplots(2, 3, sharex=True, sharey="row")
    verdicts = {"four-point": "rings", "pph": "has kinks", "ppha": "does neither"}
    for (upper, lower), scheme in zip(panels.T, verdicts, strict=True):
        fine, y = ppha.positions(len(x), 6, scheme=scheme), ppha.refine(x, 6, scheme=scheme)
        color = OURS if scheme == "ppha" else THEIRS
        upper.plot(fine, y, color=color)
        upper.plot(x, **SAMPLES)
        upper.set(title=f'"{scheme}" {verdicts[scheme]}')
        lower.plot(fine[1:], np.diff(y) * 64, color=color)
    panels[0, 0].set(ylabel="value")
    panels[1, 0].set(ylabel="slope")


def modes(figure):
    x = np.array([1, 2, 2.6, 2.8, 2.2, 2, 2.3, 3, 4.2])
    for axes, mode in zip(figure.subplots(2, 3, sharex=True, sharey=True).flat, MODES, strict=True):
        for level, style in ((6, "-"), (1, "x")):
            fine = ppha.positions(len(x), level, mode=mode)
            axes.plot(fine, ppha.refine(x, level, mode=mode), style, color=OURS, markersize=4)
        axes.plot(x, **SAMPLES)
        axes.set(title=mode, xticks=range(0, len(x), 2))


def curves(figure):
    """Draw 18 points of a smooth curve under each scheme, and the curvature along the result."""
    points, panels = trefoil(18), figure.subplots(2, 4, sharey="row", height_ratios=(3, 2))
    for (upper, lower), scheme in zip(panels.T, CURVE_SCHEMES, strict=True):
        ring = ppha.refine_curve(points, 5, scheme=scheme)
        upper.plot(*ring.T, color=OURS)
        upper.plot(*points.T, **SAMPLES)
        upper.set(title=f'"{scheme}"', aspect=1)
        upper.set_axis_off()
        lower.plot(*curvature(ring), color=OURS, linewidth=1)
        lower.plot(*curvature(trefoil(999)), ":", color="gray", label="true")
        lower.set(xlabel="degrees", xticks=(-180, 0, 180), ylim=(-9, 9))
    panels[1, 0].set(ylabel="curvature")
    panels[1, 0].legend(frameon=False, loc="upper left")


def curvature(ring):
    """Return the bearing of each point from the origin, in order, and the curvature there."""
    xy = ring @ [1, 1j]
    after, bearing = np.diff(xy), np.angle(xy[:-1], deg=True)
    before, order = np.roll(after, 1), bearing.argsort()
    return bearing[order], (2 * np.angle(after / before) / (abs(after) + abs(before)))[order]


FIGURES = {
    opening: (8, 2.4),
    limits: (8, 3),
    schemes: (8, 3.5),
    modes: (8, 4),
    curves: (9, 4),
    traced_outline: (8, 3),
}
