"""The accuracy tables of signals, curves and geometry."""

from functools import partial

import numpy as np
import pywt
import shapely
from matplotlib import cbook
from scipy import interpolate, signal

import ppha
from ppha import analysis
from specimens import claims
from specimens.options import INTERPOLATING, SCHEMES

from ..peers import uneven
from ..report import markdown
from . import outlines, paths, splines

# Errors are taken this many samples from the ends, which resample_poly's filter reaches.
MARGIN = 12
N = 64


def spline(kind, x, xp, fp):
    return kind(xp, fp)(x, extrapolate=True)


def linear(x, xp, fp):
    return np.apply_along_axis(partial(np.interp, x, xp), 0, fp)


INTERPOLATORS = {
    "`interp`": ppha.interp,
    "`interp`, monotone": partial(ppha.interp, monotone=True),
    "`np.interp`": linear,
    "cubic spline": partial(spline, interpolate.CubicSpline),
    "PCHIP": partial(spline, interpolate.PchipInterpolator),
    "makima": partial(spline, partial(interpolate.Akima1DInterpolator, method="makima")),
}


def on_cells(interpolator, x, levels):
    return interpolator(ppha.positions(len(x), levels), np.arange(len(x)), x)


def middles(upsample, x, levels):
    """Upsample by twice the factor from the first sample on, and keep the cells' middles."""
    fine, half = upsample(x, levels + 1)[1::2], 2**levels // 2
    # The half cells beyond the end samples lie within MARGIN.
    return fine.take(np.arange(len(x) * 2**levels) - half, 0, mode="clip")


def polyphase(x, levels):
    return signal.resample_poly(x, 2**levels, 1, padtype="edge")


def by_scheme(scheme):
    upsample = partial(ppha.refine, scheme=scheme)
    return partial(middles, upsample) if scheme in INTERPOLATING else upsample


# Each gives values on the grid of "ppha".
METHODS = {
    **{f'`"{scheme}"`': by_scheme(scheme) for scheme in SCHEMES},
    **{name: partial(on_cells, each) for name, each in INTERPOLATORS.items()},
    "`resample_poly`": partial(middles, polyphase),
}


def wave(t):
    return np.sin(4 * np.pi * t)


def largest_error(function, method, beyond_jump=0):
    known, wanted = (np.arange(N) + 0.5) / N, (ppha.positions(N, 4) + 0.5) / N
    from_middle = np.abs(wanted - 0.5) * N
    judged = (from_middle >= beyond_jump) & (from_middle < N / 2 - MARGIN)
    return np.abs(method(function(known), 4) - function(wanted))[judged].max()


def pulse(width):
    return np.repeat([0.0, 1.0, 0.0], [32, width, 32])


def overshoot_percent(width, method):
    refined = method(pulse(width), 6)
    return 100 * max(refined.max() - 1, -refined.min(), 0)


def rise_width(method):
    """Return the distance, in samples, in which a step goes from 10 to 90 %."""
    refined = method(pulse(32), 9)
    return ((refined > 0.9).argmax() - (refined > 0.1).argmax()) / 2**9


def smoothness(method):
    """Return the rate at which third differences shrink on a step, over four more levels."""
    coarse, fine = (np.abs(np.diff(method(pulse(32), levels), 3)).max() for levels in (7, 11))
    return np.log2(coarse / fine) / 4


def rms(errors):
    return np.sqrt(np.mean(errors**2))


def round_trip_error(data, method):
    """Average blocks of four along every axis, refine back, and return the RMS error."""
    x = data = data.astype(float)
    for _ in range(data.ndim):
        x = x.reshape(-1, 4, *x.shape[1:]).mean(axis=1).T
    for _ in range(data.ndim):
        x = method(x, 2).T
    return rms((x - data)[(slice(4 * MARGIN, -4 * MARGIN),) * data.ndim])


def error_to_the_ends(function, is_even, interpolator):
    known = np.arange(float(N)) if is_even else uneven(N)
    known = (known - known[0]) / (known[-1] - known[0])
    wanted = np.linspace(0, 1, 10_001)
    return np.abs(interpolator(wanted, known, function(known)) - function(wanted)).max()


def thinned_error(data, interpolator):
    """Keep every fourth sample along every axis, interpolate back, and return the RMS error."""
    x = data[(slice(None, None, 4),) * data.ndim].astype(float)
    for _ in range(data.ndim):
        x = interpolator(np.arange(4 * len(x) - 3), 4 * np.arange(len(x)), x).T
    return rms(x - data[tuple(map(slice, x.shape))])


def ranking(methods, measures, title=""):
    """Return a row for each method. `measures` gives each column its format, best and function."""
    columns = []
    for style, best_of, measure in measures.values():
        cells = [format(abs(measure(method)), style) for method in methods.values()]
        best = best_of(cells, key=float)
        columns.append([f"**{cell}**" if cell == best else cell for cell in cells])
    return markdown([title, *measures], zip(methods, *columns, strict=True))


def smooth_table():
    return ranking(
        METHODS,
        {
            "exp(t)": (".1e", min, partial(largest_error, np.exp)),
            "sin(4πt)": (".1e", min, partial(largest_error, wave)),
            "ECG": (".2f", min, partial(round_trip_error, pywt.data.ecg())),
            "camera": (".2f", min, partial(round_trip_error, pywt.data.camera())),
        },
    )


def jump_table():
    error = partial(largest_error, claims.papers_function)
    measures = {
        **{f"error from {d}": (".1e", min, partial(error, beyond_jump=d)) for d in (0.5, 1, 2, 4)},
        "rise": (".2f", min, rise_width),
        "overshoot, step, %": (".1f", min, partial(overshoot_percent, 32)),
        "overshoot, pulse, %": (".1f", min, partial(overshoot_percent, 2)),
        "smoothness": (".1f", max, smoothness),
    }
    return ranking({k: v for k, v in METHODS.items() if k != "`interp`, monotone"}, measures)


def uneven_table():
    measures = {
        f"{name}, {grid}": (".1e", min, partial(error_to_the_ends, function, grid == "even"))
        for name, function in {"exp(t)": np.exp, "sin(4πt)": wave}.items()
        for grid in ("even", "uneven")
    }
    return ranking(INTERPOLATORS, measures)


def thinned_table():
    def relative(data, interpolator):
        return thinned_error(data, interpolator) / thinned_error(
            data, INTERPOLATORS["cubic spline"]
        )

    def recording(name, dtype):
        return np.fromfile(cbook.get_sample_data(name, asfileobj=False), dtype)

    data = {
        "ECG": pywt.data.ecg(),
        "EEG": recording("eeg.dat", "<f8")[::4],  # the first of its channels
        "membrane": recording("membrane.dat", "<f4"),
        "El Niño": pywt.data.nino()[1],
        "camera": pywt.data.camera(),
        "ascent": pywt.data.ascent(),
        "aero": pywt.data.aero(),
    }
    return ranking(INTERPOLATORS, {k: (".2f", min, partial(relative, v)) for k, v in data.items()})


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


def curves_table():
    measures = {
        "trefoil": (".1e", min, partial(splines.trefoil_error, 128)),
        **{f"contours, {d}": (".2f", min, partial(splines.contour_error, d)) for d in (0.25, 1)},
        "crossings": ("d", min, splines.crossings),
        "area, %": (".1f", min, splines.area_change),
    }
    return ranking(splines.METHODS, measures)


def paths_table(title, field, style, best_of=min):
    def measure(name, method):
        return getattr(paths.median_errors(name, method), field)

    measures = {name: (style, best_of, partial(measure, name)) for name in paths.INPUTS}
    return ranking(paths.METHODS, measures, title)


def distance_table():
    return paths_table("distance", "distance", ".1e")


def curvature_table():
    return paths_table("error of curvature", "curvature", ".2f")


def peak_table():
    def nearest_to_one(cells, key):
        return min(cells, key=lambda cell: abs(np.log(key(cell))))

    return paths_table("peak curvature", "peak", ".2f", nearest_to_one)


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


TABLES = [
    jump_table,
    smooth_table,
    uneven_table,
    thinned_table,
    distance_table,
    curvature_table,
    peak_table,
    curves_table,
    countries_table,
    outlines.table,
    claims_table,
]
