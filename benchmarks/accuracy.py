"""Print the accuracy tables and redraw the docs' figures: `python -m benchmarks.accuracy`."""

from functools import partial

import numpy as np
import pywt
import shapely
from scipy import interpolate, signal

import ppha
from ppha import analysis
from tests import claims
from tests.support import ROOT, SCHEMES

from . import figures
from .report import markdown

# Errors are taken this many samples from the ends, which resample_poly's filter reaches.
MARGIN = 12


def spline(kind, x, levels):
    return kind(np.arange(len(x)), x)(ppha.positions(len(x), levels), extrapolate=True)


def polyphase(x, levels):
    """Upsample by twice the factor, and keep the outputs that fall on the cells' middles."""
    factor = 2**levels
    fine = signal.resample_poly(x, 2 * factor, 1, padtype="edge")
    # Its grid starts at the first sample; the half cell before that lies within MARGIN.
    return np.concatenate([fine[:1].repeat(factor // 2, 0), fine[1:-factor:2]])


METHODS = {
    **{scheme: partial(ppha.refine, scheme=scheme) for scheme in SCHEMES},
    "cubic spline": partial(spline, interpolate.CubicSpline),
    "PCHIP": partial(spline, interpolate.PchipInterpolator),
    "makima": partial(spline, partial(interpolate.Akima1DInterpolator, method="makima")),
    "resample_poly": polyphase,
}


def largest_error(function, method, beyond_jump=0):
    n, levels = 64, 4
    known, wanted = (np.arange(n) + 0.5) / n, (ppha.positions(n, levels) + 0.5) / n
    from_middle = np.abs(wanted - 0.5) * n
    judged = (from_middle >= beyond_jump) & (from_middle < n / 2 - MARGIN)
    return np.abs(method(function(known), levels) - function(wanted))[judged].max()


def overshoot_percent(width, method):
    x = np.repeat([0.0, 1.0, 0.0], [32, width, 32])
    refined = method(x, 6)
    return 100 * max(refined.max() - 1, -refined.min(), 0)


def round_trip_error(data, method):
    """Average blocks of four along every axis, refine back, and return the RMS error."""
    x = data = data.astype(float)
    for _ in range(data.ndim):
        x = x.reshape(-1, 4, *x.shape[1:]).mean(axis=1).T
    for _ in range(data.ndim):
        x = method(x, 2).T
    inner = (slice(4 * MARGIN, -4 * MARGIN),) * data.ndim
    return np.sqrt(np.mean((x - data)[inner] ** 2))


MEASURES = {
    "error on exp(t)": (".1e", partial(largest_error, np.exp)),
    "error on sin(4πt)": (".1e", partial(largest_error, lambda t: np.sin(4 * np.pi * t))),
    "error 2+ samples from a jump": (
        ".1e",
        partial(largest_error, claims.papers_function, beyond_jump=2),
    ),
    "overshoot on a step, %": (".1f", partial(overshoot_percent, 32)),
    "overshoot on a 2-sample pulse, %": (".1f", partial(overshoot_percent, 2)),
    "ECG, RMS error": (".2f", partial(round_trip_error, pywt.data.ecg())),
    "camera image, RMS error": (".2f", partial(round_trip_error, pywt.data.camera())),
}


def peers_table():
    rows = []
    for name, (style, measure) in MEASURES.items():
        cells = [format(abs(measure(method)), style) for method in METHODS.values()]
        best = min(cells, key=float)
        rows.append([name, *(f"**{cell}**" if cell == best else cell for cell in cells)])
    return markdown(["", *METHODS], rows)


def claims_table():
    def order(function):
        return lambda scheme: analysis.approximation_order(function, scheme=scheme)[-1]

    def regularity(scheme):
        return analysis.regularity(claims.STEP, scheme=scheme)[-1]

    measures = {
        "contraction of second differences": claims.contraction,
        "Hölder exponent on a step, level 12": regularity,
        "order on exp(t)": order(np.exp),
        "order on sin(2πt)": order(claims.sine),
        **{f"stability constant, level {n}": partial(claims.stability, n) for n in (1, 4, 10)},
    }
    rows = [[name, *(f"{f(scheme):.3f}" for scheme in SCHEMES)] for name, f in measures.items()]
    return markdown(["", *SCHEMES], rows)


def countries_table():
    countries, rows = claims.countries(), []
    for name, options in {
        "chaikin, no repair": {"scheme": "chaikin", "keep_valid": False},
        "monotone, no repair": {"keep_valid": False},
        "monotone (the default)": {},
        "the same, shared borders": {"shared_borders": True},
    }.items():
        result = ppha.refine_geometry(countries, 3, **options)
        invalid = np.count_nonzero(~shapely.is_valid(result))
        smoothed = 100 * claims.smoothed_share(result, countries)
        area = 100 * claims.median_area_change(result, countries)
        rows.append([name, str(invalid), f"{smoothed:.2f} %", f"{area:.2f} %"])
    return markdown(["", "invalid", "vertices smoothed", "median area change"], rows)


def tables():
    return [peers_table(), claims_table(), countries_table()]


if __name__ == "__main__":
    print(*tables(), sep="\n\n")
    figures.draw_all(ROOT / "docs/images")
