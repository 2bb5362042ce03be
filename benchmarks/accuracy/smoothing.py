"""How close `smooth` comes to the truth under noise, beside smoothers with one setting.

Errors are RMS, in units of the noise, and the mean over the seeds unless they are the worst.
"Tuned" is the best setting for each seed, found with the truth in hand.
"""

from functools import cache, partial

import numpy as np
import pywt
import skimage.data
from matplotlib.cbook import get_sample_data
from scipy.interpolate import make_smoothing_spline
from scipy.signal import savgol_filter

import ppha
from specimens.noisy import WAVELAB, N, drifting, filtered, rms, signal, white, with_outliers

from ..report import markdown
from .figures import OURS, THEIRS

N_SEEDS = 24
SIGNALS = [*WAVELAB, "a sine", "a triangle wave"]
# No constant of the rule was chosen with these in view.
OTHER_SIGNALS = ["a bouncing ball", "a struck bell"]
HEIGHTS = {"3": 3, "30": 30, "10³": 1e3, "10⁵": 1e5, "10⁷": 1e7}
HEADER = [
    "automatic spline",
    "spline, tuned",
    "Savitzky-Golay, tuned",
    "`smooth`",
    "its worst seed",
]


@cache
def spline_modes(n):
    """Diagonalise the cubic smoothing spline's penalty, which makes a search for its weight cheap.

    `make_smoothing_spline` fits the same spline, and also chooses by generalised cross-validation.
    But it takes a second for each line.
    """
    seconds = np.diff(np.eye(n), 2, axis=0)
    overlaps = (4 * np.eye(n - 2) + np.eye(n - 2, k=1) + np.eye(n - 2, k=-1)) / 6
    stiffnesses, modes = np.linalg.eigh(seconds.T @ np.linalg.solve(overlaps, seconds))
    stiffnesses[:2] = 0  # straight lines
    return modes, 1 / (1 + np.logspace(-3, 9, 49)[:, None] * stiffnesses)


def splines(y):
    """Return the spline that cross-validation chooses for each column, and those of all weights."""
    modes, gains = spline_modes(len(y))
    sizes = modes.T @ y
    scores = (1 - gains) ** 2 @ sizes**2 / (1 - gains).sum(1)[:, None] ** 2
    chosen = modes @ (gains[scores.argmin(0)].T * sizes)
    return chosen, (modes @ (gain[:, None] * sizes) for gain in gains)


def savitzky_golay(y, nu):
    windows = np.unique(np.geomspace(3, len(y) // 4, 16).astype(int)) * 2 - 1
    return (savgol_filter(y, n, degree, nu, axis=0) for n in windows for degree in (2, 4))


def row(name, y, truth, nu=0, **options):
    """Compare the values, or for nu=1 the slopes, whose errors are in hundredths."""

    def derivative(values):
        return np.gradient(values, axis=0, edge_order=2) if nu else values

    def errors(found):
        return rms(found - derivative(truth)) * 100**nu

    chosen, others = splines(y)
    ours = errors(ppha.smooth(y, nu=nu, **options))
    means = [
        errors(derivative(chosen)).mean(),
        np.min([errors(derivative(each)) for each in others], axis=0).mean(),
        np.min([errors(each) for each in savitzky_golay(y, nu)], axis=0).mean(),
        ours.mean(),
    ]
    cells = [f"{mean:.{2 - nu}f}" for mean in means]
    cells = [f"**{cell}**" if cell == min(cells, key=float) else cell for cell in cells]
    return [name, *cells, f"{ours.max():.{2 - nu}f}"]


def signals_table():
    """The signals are 7 times the noise."""
    noise = white((N, N_SEEDS))
    truths = {name: signal(name, 7)[:, None] for name in SIGNALS + OTHER_SIGNALS}
    rows = [row(name, truth + noise, truth) for name, truth in truths.items()]
    sine = truths["a sine"]
    name = "the sine with 2 % outliers; `robust`"
    rows.append(row(name, sine + with_outliers(noise), sine, robust=True))
    return markdown(["noisy signal", *HEADER], rows)


@cache
def errors_at(name, height):
    truth = signal(name, height)[:, None]
    return rms(ppha.smooth(truth + white((N, N_SEEDS))) - truth)


def _heights_table(title, summarise):
    rows = [
        [name, *(f"{summarise(errors_at(name, height)):.2f}" for height in HEIGHTS.values())]
        for name in SIGNALS + OTHER_SIGNALS
    ]
    return markdown([title, *HEIGHTS], rows)


def heights_table():
    return _heights_table("mean error, at a signal over the noise of", np.mean)


def worst_heights_table():
    return _heights_table("worst seed, at a signal over the noise of", np.max)


def recordings():
    path = partial(get_sample_data, asfileobj=False)
    return {
        "an electrocardiogram": pywt.data.ecg(),
        "a nerve's membrane potential": np.fromfile(path("membrane.dat"), "f4")[2000 : 2000 + N],
        "a share's daily price": np.load(path("goog.npz"))["price_data"]["close"][:N],
        "heights across a fault": np.load(path("jacksboro_fault_dem.npz"))["elevation"][100, :256],
        "a row of a photograph of coins": skimage.data.coins()[120, :256],
        "a row of a blurred photograph": skimage.data.clock()[150, 72:328],
        "an electroencephalogram": np.fromfile(path("eeg.dat"))[::4][:256],
        "quarterly sea temperatures": pywt.data.nino()[1][:256],
        # No constant of the rule was chosen with these in view.
        "a row of a portrait": skimage.data.astronaut()[150, 100:356, 1],
        "a row of a brick wall": skimage.data.brick()[200, :256],
        "a row of a photograph of a cat": skimage.data.chelsea()[120, 100:356, 0],
        "a column of a picture of a rocket": skimage.data.rocket()[100:356, 320, 0],
    }


def recordings_table():
    """Each recording stands for the truth, with its own noise, and is 7 times the added noise."""
    rows = []
    for name, values in recordings().items():
        truth = values[:, None] * (7 / values.std(dtype=float))
        rows.append(row(name, truth + white((len(truth), N_SEEDS)), truth))
    return markdown(["recording", *HEADER], rows)


def slopes_table():
    """A slow movement is 100 times the noise. Errors are in hundredths of a noise for each step."""
    t = np.arange(N)[:, None]
    truth = 100 * (np.sin(t / 70) + np.sin(t / 110 + 1))
    noise = white((N, N_SEEDS))
    step = 12**0.5  # between rounded readings
    readings = {
        "independent": truth + noise,
        "each error keeps 0.8 of the last": truth + drifting(noise, 0.8),
        "each error keeps 0.95 of the last": truth + drifting(noise, 0.95),
        "averaged over 4 samples": truth + filtered(noise, np.ones(4)),
        "rounding": (np.round(truth / step + noise[0]) - noise[0]) * step,
        "each reading logged 3 times": (truth + noise)[1::3].repeat(3, 0)[[*range(N - 1), -1]],
    }
    rows = [row(name, y, truth, nu=1) for name, y in readings.items()]
    return markdown(["error of the slope, where the noise is", *HEADER], rows)


def noise(figure):
    t = np.linspace(0, 10, 400)
    truth = np.sin(t) + 2 * (t > 4) * np.exp(-(t - 4) / 5)
    y = truth + 0.12 * white(t.size)
    fits = {
        "SciPy's make_smoothing_spline": (make_smoothing_spline(t, y)(t), THEIRS),
        "ppha.smooth": (ppha.smooth(y, t), OURS),
    }
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (title, (values, color)) in zip(panels, fits.items(), strict=True):
        axes.plot(t, y, ".", color="0.65", markersize=3, label="samples")
        axes.plot(t, truth, "--", color="black", linewidth=0.8, label="truth")
        axes.plot(t, values, color=color, linewidth=1.8)
        axes.set_title(title)
    panels[0].legend(frameon=False, loc="upper left")


TABLES = [signals_table, heights_table, worst_heights_table, recordings_table, slopes_table]
FIGURES = {noise: (9, 3.2)}
