"""The spline of `Curve`. The names are those of the rule in docs/rules.md."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import checks
from .._base.types import Array
from .._polylines.reading import read_curve

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_PARTS = 32  # of each cubic, in the table of arc lengths
_NEWTON_STEPS = 6


class Curve:
    """The curve of `ppha.Curve`, with whole-array numpy operations and a dense solver.

    It is meant for up to some thousand points, of which two or more differ. It works in the
    caller's units, so extreme units can overflow. It has no rule for the tangent at a cusp.

    Parameters
    ----------
    points, corners, tangents
        As for `ppha.Curve`. All the columns are coordinates.
    closed : bool, default False
        Whether the curve is a ring.

    Attributes
    ----------
    length, stations
        As for `ppha.Curve`.

    Examples
    --------
    >>> from ppha import reference
    >>> curve = reference.Curve([(0, 0), (10, 0), (10, 10)])
    >>> round(curve.length, 4), curve(6.39964).round(4).tolist()
    (20.9154, [6.25, -1.25])
    """

    def __init__(
        self,
        points: ArrayLike,
        *,
        closed: bool = False,
        corners: ArrayLike | None = None,
        tangents: Any = None,
    ) -> None:
        given = read_curve(points, None, corners)
        p, n_given = given.points.astype(np.float64), len(given.points)
        self._closed = checks.flag(closed, "closed")
        if closed and (p[0] != p[-1]).any():
            p = np.vstack([p, p[0]])
        is_new = np.append(True, (p[1:] != p[:-1]).any(axis=1))
        vertex_of = np.cumsum(is_new)[:n_given] - 1
        sharp = vertex_of[:0] if given.corners is None else vertex_of[given.corners]
        self._p = p[is_new]
        if len(self._p) < 2:
            raise ValueError("points must hold two points that differ")
        self._f, self._g, self._m_p, self._m_q = _fit(self._p, closed, sharp, tangents)

        # The table has a row for each part of each cubic: its edge, and its two values of t.
        n_edges = len(self._f)
        cuts = np.sort(np.c_[np.zeros(n_edges), self._f, 1 - self._g, np.ones(n_edges)])
        t = np.linspace(cuts[:, :-1], cuts[:, 1:], _PARTS + 1, axis=-1)
        self._edge = np.arange(n_edges).repeat(3 * _PARTS)
        self._low, self._high = t[..., :-1].ravel(), t[..., 1:].ravel()
        self._s = np.append(0, np.cumsum(self._arc(self._edge, self._low, self._high)))
        self.length = float(self._s[-1])
        self.stations: Array = self._s[:: 3 * _PARTS][vertex_of]

    def __call__(self, s: ArrayLike) -> Any:
        """Return the points at these arc lengths."""
        edge, t, beyond = self._locate(s)
        return self._x(edge, t, 0) + beyond[..., None] * self.tangent(s)

    def tangent(self, s: ArrayLike) -> Any:
        """Return the unit tangents at these arc lengths."""
        edge, t, _ = self._locate(s)
        return _unit(self._x(edge, t, 1))

    def curvature(self, s: ArrayLike) -> Any:
        """Return the curvatures at these arc lengths, which have a sign only in the plane."""
        edge, t, beyond = self._locate(s)
        v, a = self._x(edge, t, 1), self._x(edge, t, 2)
        u = _unit(v)
        if v.shape[-1] == 2:
            across = u[..., 0] * a[..., 1] - u[..., 1] * a[..., 0]
        else:
            across = _norm(a - (a * u).sum(axis=-1, keepdims=True) * u)
        return np.where(beyond == 0, across / _norm(v) ** 2, 0)[()]

    def _x(self, edge: Array, t: Array, order: int) -> Array:
        """Return x(t) on these edges, or its first or second derivative."""
        p, q, t = self._p[edge], self._p[edge + 1], t[..., None]
        f, g, h = self._f[edge][..., None], self._g[edge][..., None], _norm(q - p)[..., None]
        straight = (p + t * (q - p), q - p, 0)[order]
        from_p = _phi(t, f, order) * self._m_p[edge]
        from_q = _phi(1 - t, g, order) * self._m_q[edge] * (-1) ** order
        return np.asarray(straight + h**2 * (from_p + from_q))

    def _arc(self, edge: Array, low: Array, high: Array) -> Array:
        t = low[..., None] + (high - low)[..., None] * (_NODES + 1) / 2
        return np.asarray(_norm(self._x(edge[..., None], t, 1)) @ _WEIGHTS * (high - low) / 2)

    def _locate(self, s: ArrayLike) -> tuple[Array, Array, Array]:
        """Return the edge and the t at these arc lengths, and how far each is beyond an end."""
        asked = np.asarray(s, np.float64)
        along = asked % self.length if self._closed else asked.clip(0, self.length)
        row = np.searchsorted(self._s[1:-1], along, "right")
        edge, low, high = self._edge[row], self._low[row], self._high[row]
        t = (low + high) / 2
        for _ in range(_NEWTON_STEPS):
            excess = self._s[row] + self._arc(edge, low, t) - along
            t = np.clip(t - excess / _norm(self._x(edge, t, 1)), low, high)
        return edge, t, np.zeros_like(along) if self._closed else asked - along


def _norm(vectors: Array) -> Array:
    return np.asarray(np.linalg.norm(vectors, axis=-1))


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / _norm(vectors)[..., None])


def _phi(t: Array, r: Array, order: int) -> Array:
    left = np.maximum(r - t, 0)
    forms = (left**3 / r - r**2 * (1 - t)) / 6, (r**2 - 3 * left**2 / r) / 6, left / r
    return np.asarray(forms[order])


def _fit(p: Array, closed: bool, corners: Array, tangents: Any) -> list[Array]:
    """Return f, g, M_p and M_q for each edge. A ring's points repeat the first."""
    edges = np.diff(p, axis=0)
    if closed and not len(corners):
        return _fit_ring(edges)
    origin = corners.min() if closed else 0
    edges = np.roll(edges, -origin, axis=0)
    stops = sorted({0, len(edges), *(corners - origin).tolist()})
    first, last = (None, None) if tangents is None else tangents
    arcs = [
        _fit_open(edges[a:b], first if a == 0 else None, last if b == len(edges) else None)
        for a, b in pairwise(stops)
    ]
    return [np.roll(np.concatenate(each), origin, axis=0) for each in zip(*arcs, strict=True)]


def _reaches(a: Array, b: Array, turn: Array, is_ring: bool) -> tuple[Array, Array]:
    """Return forth and back at the inner vertices, whose edges have the lengths a and b."""

    def neighbours(values: Array, beyond_ends: Any) -> dict[int, Array]:
        rows = [(2, 2)] + [(0, 0)] * (values.ndim - 1)
        padded = np.pad(values, rows, "wrap" if is_ring else beyond_ends)
        return {d: padded[2 + d : 2 + d + len(values)] for d in range(-2, 3)}

    size = _norm(turn) + 2.0**-20
    c = neighbours(size / (a + b), "constant")
    w = np.max([c[-2], c[-1], c[1], c[2]], axis=0)
    trust = np.minimum(c[0], w) / np.maximum(c[0], w) * np.clip(2 - 4 * size, 0, 1)

    d = neighbours(turn / (a + b)[:, None], "constant")
    agree = [(d[0] * d[j]).sum(axis=1).clip(min=0) / np.maximum(c[0], c[j]) ** 2 for j in (-1, 1)]

    def by_lengths(further: Array, a: Array, b: Array) -> Array:
        measured = agree[0] * agree[1] * np.clip(2 - 4 * further / b, 0, 1)
        return np.asarray(np.minimum(1, np.max([a / b, (3 * a / b) ** 2, trust, measured], axis=0)))

    forth = by_lengths(neighbours(a, "edge")[-1], a, b)
    back = by_lengths(neighbours(b, "edge")[1], b, a)
    k = neighbours(size / (a * back + b * forth), "edge")

    def limit(way: int) -> Array:
        ahead = np.maximum(k[way], np.minimum(k[2 * way], k[0]))
        return np.asarray(np.clip((6 * ahead + k[0] / 10) / (k[-way] + k[0] / 10), 1 / 10, 1))

    return np.minimum(forth, limit(1)), np.minimum(back, limit(-1))


def _system(h: Array, f: Array, g: Array, n_vertices: int) -> Array:
    """Return the matrix that makes the slopes equal on the two sides of each vertex."""
    p = np.arange(len(h))
    q = (p + 1) % n_vertices
    matrix = np.zeros((n_vertices, n_vertices))
    matrix[p, p] += h / 6 * f * (3 - f)
    matrix[p, q] += h / 6 * g**2
    matrix[q, p] += h / 6 * f**2
    matrix[q, q] += h / 6 * g * (3 - g)
    return matrix


def _fit_ring(edges: Array) -> list[Array]:
    h, u = _norm(edges), _unit(edges)
    turn = u - np.roll(u, 1, axis=0)
    f, back = _reaches(np.roll(h, 1), h, turn, is_ring=True)
    g = np.roll(back, -1)
    m = np.linalg.solve(_system(h, f, g, len(h)), turn)
    return [f, g, m, np.roll(m, -1, axis=0)]


def _fit_open(edges: Array, first: Any, last: Any) -> list[Array]:
    h, u = _norm(edges), _unit(edges)
    turn = np.diff(u, axis=0)
    forth, back = _reaches(h[:-1], h[1:], turn, is_ring=False) if len(turn) else (h[:0], h[:0])
    f, g = np.append(1, forth), np.append(back, 1)
    matrix, right = _system(h, f, g, len(h) + 1), np.pad(turn, [(1, 1), (0, 0)])
    spans = h[:-1] + h[1:]
    if first is None:
        matrix[0, :2] = 1, -_theta(turn, spans, back)
    else:
        right[0] = u[0] - _unit(np.asarray(first, np.float64))
    if last is None:
        matrix[-1, -2:] = -_theta(turn[::-1], spans[::-1], forth[::-1]), 1
    else:
        right[-1] = _unit(np.asarray(last, np.float64)) - u[-1]
    m = np.linalg.solve(matrix, right)
    return [f, g, m[:-1], m[1:]]


def _theta(turn: Array, spans: Array, back: Array) -> float:
    """Return the share of the first inner vertex's M that a free end takes. A span is a + b."""
    if not len(turn):
        return 0
    d = (turn / spans[:, None])[:2]
    c = (_norm(turn[0]) + 2.0**-20) / spans[0]
    return float(np.clip(2 * d[0] @ d[-1] / c**2, 0, 1) * max(0, 2 * back[0] - 1))
