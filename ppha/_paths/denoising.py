"""From noisy points to the vertices that their curve passes through.

Time is the wrong parameter for a shape: at a stop, the heading would be pure noise. So the points
are smoothed twice. The first time, against their index, serves only to tell how far along the path
each one is. The second time is against those arc lengths.
"""

import math
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from .._base.types import Array
from .._engine.memory import require_room
from .._kernel import denoising as kernel
from .._polylines.corners import sharp_turns
from .._polylines.ragged import Polylines, divide, to_offsets
from .._polylines.rings import with_rings_closed
from .._smooth.lines import KINK, fit_lines
from .noise import Denoised, Noise
from .pixels import with_runs_filled
from .sharing import results_of

_POINTS_PER_BLOCK = 1 << 14  # some tens of milliseconds of work
# Rounds of the smoother that are enough to measure arc length, to find the shape, and its kinks.
_FIRST_ROUNDS, _SECOND_ROUNDS, _ROUNDS_FOR_KINKS = 4, 6, 10
_ROWS_PER_POINT = 32  # a point takes as long as a plain fit takes for so many


class _Measured(NamedTuple):
    """What the first smoothing tells."""

    s: Array  # for each point: its arc length. It goes back and forth at a stop
    lengths: Array  # for each curve
    strays: Array  # for each point, as the smoother gives them
    noise: Noise  # with a figure for each curve, which is 0 if it is not to be smoothed


class _Smoothed(NamedTuple):
    """What the second smoothing gives for each point, in the order of their arc lengths."""

    table: Array  # the smoothed point, its velocity and its arc length
    noise: Array
    corners: Array
    kinks: Array  # between this point and the next
    outliers: Array


def denoised(
    given: Polylines, tangents: Array | None, max_angle: float | None, noise: Noise, workers: int
) -> Denoised:
    """Smooth curves that have no carried columns. `tangents` are unit vectors, or NaN."""

    def denoise(curves: slice) -> Denoised:
        ends = None if tangents is None else tangents[curves]
        return _denoised(given.part(curves), ends, max_angle, noise.part(curves, given.offsets))

    blocks = divide(given.offsets, _POINTS_PER_BLOCK) or [slice(0, 0)]
    return _joined(results_of(denoise, blocks, workers, len(given.points) * _ROWS_PER_POINT))


def _joined(parts: list[Denoised]) -> Denoised:
    if len(parts) == 1:
        return parts[0]
    columns = [
        (each.points, each.sizes, each.closed, each.corners, each.hides_last, places, noise)
        for each, places, noise in parts
    ]
    points, sizes, *flags, places, noise = map(np.concatenate, zip(*columns, strict=True))
    return Denoised(Polylines(points, to_offsets(sizes), *flags), places, noise)


def _denoised(
    given: Polylines, tangents: Array | None, max_angle: float | None, noise: Noise
) -> Denoised:
    noise = noise.above_rounding(given)
    distinct, rows = _distinct(given)
    if filled := with_runs_filled(distinct, noise.of_curves):
        distinct, rows = filled[0], filled[1][rows]
    require_room((len(distinct.points), 21 + 10 * distinct.width), distinct.points.dtype)  # in all
    is_track = np.ones(len(distinct.points), bool)  # the smoother's rings repeat no point
    is_track[distinct.ring_ends()[1]] = False
    tracks = Polylines(
        distinct.points[is_track],
        distinct.offsets - to_offsets(distinct.closed),
        distinct.closed,
        distinct.corners[is_track],
    )
    if noise.of_points is not None:
        figures = np.empty(len(is_track))
        figures[rows] = noise.of_points
        noise = noise._replace(of_points=figures[is_track])

    measured = _measured(tracks, noise, max_angle)
    vertices, vertex_s = _vertices(tracks, measured, tangents, max_angle)

    s = np.empty(len(is_track))
    s[is_track], s[~is_track] = measured.s, measured.lengths[tracks.closed]
    places = kernel.places(s, distinct.offsets, vertex_s, vertices.offsets)[rows]
    vertices = vertices._replace(hides_last=distinct.hides_last)
    return Denoised(vertices, places, measured.noise.of_curves)


def _distinct(given: Polylines) -> tuple[Polylines, Array]:
    """Close the rings, and drop repeated points. Tell at which row each given point ends up."""
    rings = with_rings_closed(given)
    points, rows = np.array(rings.points, float, order="C"), np.empty(len(rings.points), np.intp)
    distinct = Polylines.tidied(points, rings.offsets.astype(np.intp), given.closed, rows)
    corners = np.zeros(len(distinct.points), bool)
    if rings.corners is not None:
        corners[rows[rings.corners]] = True
        firsts, lasts = distinct.ring_ends()
        corners[firsts] |= corners[lasts]
    if np.count_nonzero(rings.hides_last):
        rows = np.delete(rows, rings.offsets[1:][rings.hides_last] - 1)
    return distinct._replace(corners=corners, hides_last=rings.hides_last), rows


def _measured(tracks: Polylines, noise: Noise, max_angle: float | None) -> _Measured:
    """Smooth against the index, and measure arc length along the result. Mark the sure corners."""
    points, offsets, closed, corners = tracks[:4]
    figures = noise.of_curves
    if noise.of_points is None and np.isnan(figures).any():
        figures = kernel.estimate_noise(points, offsets, noise.robust)
    periods = np.where(closed, tracks.sizes, 0.0)
    smooth = partial(
        fit_lines,
        points,
        None,
        offsets,
        periods=periods,
        known_kinks=corners,
        n_rounds=_FIRST_ROUNDS,
    )
    fit = smooth(noise=figures, sample_noise=noise.of_points, robust=noise.robust)
    noise = noise._replace(of_curves=fit.noise)
    figures = noise.at_points(tracks)
    if noise.robust and (misjudged := kernel.rejudge(points, offsets, figures, fit.strays)).any():
        again = misjudged.repeat(tracks.sizes)
        figures_again = np.where(again, figures * np.sqrt(1 + fit.strays), 0.0)
        fit.values[again] = smooth(sample_noise=figures_again).values[again]
    if max_angle is not None:
        least = _least_cosine(max_angle)
        kernel.mark_sure_corners(points, offsets, closed, corners, figures, fit.strays, least)
    s, lengths = kernel.arc_lengths(fit.values, offsets, closed, corners, figures)
    return _Measured(s, lengths, fit.strays, noise)


def _smoothed(tracks: Polylines, measured: _Measured, max_angle: float | None) -> _Smoothed:
    """Smooth against arc length."""
    offsets, closed, noise = tracks.offsets, tracks.closed, measured.noise
    order, corners = _in_order(tracks, measured.s)
    points, s = tracks.points.take(order, axis=0), measured.s[order]
    figures = noise.at_points(tracks)[order]

    def smooth(figures: Array, known_kinks: Array, seeks_kinks: bool) -> _Smoothed:
        fit = fit_lines(
            points,
            s,
            offsets,
            sample_noise=figures,
            periods=np.where(closed, measured.lengths, 0.0),
            strays=measured.strays[order],
            known_kinks=known_kinks,
            jumps=False,
            kinks=seeks_kinks,
            robust=noise.robust,
            n_derivatives=1,
            n_rounds=_SECOND_ROUNDS if max_angle is None else _ROUNDS_FOR_KINKS,
        )
        table = np.concatenate([fit.values, cast(Array, fit.first), s[:, None]], axis=1)
        return _Smoothed(table, figures, corners, fit.breaks == KINK, fit.outliers)

    if max_angle is None:
        return smooth(figures, corners, seeks_kinks=False)
    least = _least_cosine(max_angle)
    kinks = kernel.plain_kinks(
        points, offsets, closed, corners, figures, s, measured.lengths, least
    )
    result = smooth(figures, kinks, seeks_kinks=True)
    # A kink that is no corner would be a spike of curvature. Smooth its curve again without it.
    blunt = kernel.drop_blunt_kinks(result.table, offsets, corners, result.kinks, least)
    if blunt.any():
        again = blunt.repeat(tracks.sizes)
        second = smooth(np.where(again, figures, 0.0), result.kinks, seeks_kinks=False)
        result.table[again], result.outliers[again] = second.table[again], second.outliers[again]
    return result


def _vertices(
    tracks: Polylines, measured: _Measured, tangents: Array | None, max_angle: float | None
) -> tuple[Polylines, Array]:
    """Return vertices from the second smoothing, and their arc lengths."""
    closed, noise = tracks.closed, measured.noise.of_curves
    table, is_corner, offsets = kernel.vertices(
        *_smoothed(tracks, measured, max_angle),
        tracks.offsets,
        closed,
        measured.lengths,
        _least_cosine(max_angle),
    )
    table, rows = kernel.bridged(table, offsets, closed)
    offsets, corners = rows[offsets], np.zeros(len(table), bool)
    corners[rows[:-1]] = is_corner
    if tangents is not None:
        kernel.bend_ends(table, offsets, tangents, noise)
    vertices = Polylines(table[:, : tracks.width].copy(), offsets, closed, corners)
    if max_angle is not None and not noise.all():
        is_clean = (noise == 0).repeat(vertices.sizes)
        corners |= is_clean & sharp_turns(vertices, max_angle, vertices.width)
    return vertices, table[:, -1]


def _in_order(tracks: Polylines, s: Array) -> tuple[Array, Array]:
    """Return the rows that sort each curve by arc length, and which of them are then corners."""
    # numpy sorts complex numbers by their real parts first.
    keys = np.arange(len(tracks.closed)).repeat(tracks.sizes) + 1j * s
    order = keys.argsort(kind="stable")
    corners = np.zeros(len(s), bool)
    if np.count_nonzero(tracks.corners):  # a kink can lie only after the last of equal lengths
        corners[keys[order].searchsorted(keys[tracks.corners], "right") - 1] = True
    return order, corners


def _least_cosine(max_angle: float | None) -> float:
    return -math.inf if max_angle is None else math.cos(math.radians(max_angle))
