"""`interp` and `resize`, on uneven samples and on an image. Set-up is included."""

import math
from functools import partial

import numpy as np
import pytest
from PIL import Image
from scipy import interpolate
from skimage import data

import ppha

from ..peers import on_build, opencv_cubic, random_walk, repeated, uneven

N = 1 << 18
HEADLINE = "2^18 samples, 12 sorted outputs each"


def by_pyakima(x, xp, fp):
    return pytest.importorskip("pyakima").AkimaSpline(xp, fp)(x)


PEERS = {
    "np.interp": np.interp,
    "PCHIP": lambda x, xp, fp: interpolate.PchipInterpolator(xp, fp)(x),
    "cubic spline": lambda x, xp, fp: interpolate.CubicSpline(xp, fp)(x),
    "makima": lambda x, xp, fp: interpolate.Akima1DInterpolator(xp, fp, method="makima")(x),
    "pyakima": by_pyakima,
}


GRIDS = {
    "uneven": uneven,
    "logarithmic": lambda n: np.geomspace(1e-12, 1, n),
    "clustered": lambda n: uneven(n) + 1e4 * n * (np.arange(n) * 3 // n),
}


def problem(n, outputs_each):
    xp = uneven(n)
    return np.linspace(xp[0], xp[-1], round(outputs_each * n)), xp, random_walk(n)


def both(compare, case, arguments, peer, **target):
    compare(
        case, partial(ppha.interp, *arguments), peer, partial(PEERS[peer], *arguments), **target
    )


@pytest.mark.parametrize("peer", PEERS)
def test_sorted(compare, peer):
    both(compare, HEADLINE, problem(N, 12), peer, faster={"np.interp": 1.4, "PCHIP": 5}.get(peer))


@pytest.mark.parametrize("peer", ["np.interp", "PCHIP"])
@pytest.mark.parametrize(("outputs_each", "target"), [(4, 1), (1, 0.8), (0.3, None), (0.05, 0.8)])
def test_fewer_outputs(compare, outputs_each, target, peer):
    target = target if peer == "np.interp" else None
    both(compare, f"the same, {outputs_each} each", problem(N, outputs_each), peer, faster=target)


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize(("n", "target"), [(24, 3), (1500, 6), (N, 4)])
def test_any_order(compare, n, target, grid):
    """Every interval is as likely as another, so most positions fall where a guide helps least."""
    xp = GRIDS[grid](n)
    x = np.interp(np.random.default_rng(0).uniform(0, n - 1, N), np.arange(n), xp)
    case = f"2^18 positions in any order, in {n:,} {grid} samples"
    both(
        compare,
        case,
        (x, xp, random_walk(n)),
        "np.interp",
        faster=target if grid == "uneven" else 1,
    )


@pytest.mark.parametrize(
    ("n", "outputs_each"), [(16, 8), (100, 1), (1000, 1), (1000, 0.001), (N, 1 / N)]
)
def test_small_call(compare, n, outputs_each):
    arguments = problem(n, outputs_each)
    ours, theirs = (repeated(each, *arguments) for each in (ppha.interp, np.interp))
    case = f"{n:,} samples to {len(arguments[0]):,}"
    compare(case, ours, "np.interp", theirs, within=2.5 if n == 16 else None, cost=True, per="call")


@pytest.mark.parametrize(
    ("option", "value"), [("period", 1000.0), ("max_gap", 1000.0), ("extrapolate", True)]
)
def test_small_call_with_an_option(compare, option, value):
    arguments, options = problem(16, 8), {option: value}
    ours = repeated(ppha.interp, *arguments, **options)
    theirs = repeated(np.interp, *arguments, period=options.get("period"))
    compare(f"16 samples to 128, {option}", ours, "np.interp", theirs, cost=True, per="call")


@pytest.mark.parametrize(("outputs_each", "target"), [(12, 1.5), (1, 1.3), (0.3, 1)])
def test_linear(compare, outputs_each, target):
    arguments = problem(N, outputs_each)
    ours = partial(ppha.interp, *arguments, method="linear")
    case = f'method="linear", 2^18 samples, {outputs_each} sorted outputs each'
    compare(case, ours, "np.interp", partial(np.interp, *arguments), faster=target)


def test_linear_in_any_order(compare):
    x, xp, fp = problem(N, 1)
    arguments = np.random.default_rng(0).permutation(x), xp, fp
    ours = partial(ppha.interp, *arguments, method="linear")
    case = 'method="linear", 2^18 samples, as many positions in any order'
    compare(case, ours, "np.interp", partial(np.interp, *arguments), faster=6)


def by_metpy(x, xp, fp):
    return pytest.importorskip("metpy.interpolate").interpolate_1d(x, xp, fp, axis=0)


def line_by_line(x, xp, fp):
    out = np.empty((len(x), *fp.shape[1:]))
    for i, j in np.ndindex(fp.shape[1:]):
        out[:, i, j] = np.interp(x, xp[:, i, j], fp[:, i, j])
    return out


@pytest.mark.parametrize(
    ("name", "peer", "target"), [("MetPy", by_metpy, 5), ("a loop of np.interp", line_by_line, 1)]
)
def test_own_positions(compare, name, peer, target):
    surface = np.random.default_rng(0).uniform(1000, 1040, (120, 240))
    pressure = np.linspace(0.02, 1, 60)[:, None, None] ** 1.5 * surface
    arguments = np.linspace(10, 1000, 37), pressure, random_walk(pressure.shape)
    ours, theirs = partial(ppha.interp, *arguments), partial(peer, *arguments)
    compare("60 x 120 x 240 model levels to 37 pressures", ours, name, theirs, faster=target)


def photograph():
    return ppha.resize(data.astronaut(), (1024, 1024), dtype=np.uint8)


IMAGES = [("grey", 3500), ("RGB", 3500), ("grey", 1500)]


def float_image(kind):
    return photograph()[..., slice(None) if kind == "RGB" else 1].astype(np.float32)


@pytest.mark.parametrize(("kind", "side"), IMAGES)
def test_resize(compare, kind, side):
    """OpenCV wins these. Their target is in `test_resize_before`."""
    image = float_image(kind)
    ours, cubic = partial(ppha.resize, image, (side, side)), opencv_cubic(image, side)
    case = f"resize, 1024² {kind} float32 to {side}²"
    compare(case, ours, "OpenCV cubic", cubic, cost=True)


@pytest.mark.parametrize("peer", ["Pillow bicubic", "OpenCV cubic"])
def test_resize_pixels(compare, peer):
    image, size = photograph(), (3500, 3500)
    picture = Image.fromarray(image)

    def by_pillow():  # from its own container, and into it
        return 3 * math.prod(picture.resize(size, Image.BICUBIC).size)

    ours = partial(ppha.resize, image, size, dtype=np.uint8)
    theirs, target = (by_pillow, 2) if "Pillow" in peer else (opencv_cubic(image, 3500), None)
    compare("resize, 1024² RGB uint8 to 3500²", ours, peer, theirs, faster=target)


def beside_before(compare_own, before, case, call):
    """No slower than the release that --before names. Ratios within 5 % are within the noise."""
    compare_own(case, call(ppha), "before", call(before), faster=0.95)


@pytest.mark.parametrize(("kind", "side"), IMAGES)
def test_resize_before(compare_own, before, kind, side):
    image = float_image(kind)
    case = f"resize, 1024² {kind} float32 to {side}²"
    beside_before(compare_own, before, case, lambda each: partial(each.resize, image, (side, side)))


@pytest.mark.parametrize(
    ("n_channels", "outputs_each", "dtype"),
    [(1, 12, "f8"), (1, 1, "f8"), (3, 4, "f8"), (8, 4, "f4"), (64, 4, "f4"), (64, 4, "f8")],
)
def test_interp_before(compare_own, before, n_channels, outputs_each, dtype):
    x, xp, _ = problem(N // n_channels, outputs_each)
    fp = random_walk((len(xp), n_channels), dtype).squeeze()
    case = f"interp, {n_channels} channel(s) of {fp.dtype}, {outputs_each} outputs a sample"
    beside_before(compare_own, before, case, lambda each: partial(each.interp, x, xp, fp))


def test_ten_times_the_size(compare_own):
    many, few = (partial(ppha.interp, *problem(n, 12)) for n in (10 * N, N))
    compare_own("ten times the size", many, HEADLINE, few, within=1.2)


@pytest.mark.parametrize("isa", ppha.build_info()["available"][:-1])
def test_builds(compare_own, isa):
    call = partial(ppha.interp, *problem(N, 12))
    compare_own(f"{isa} build", on_build(isa, call), HEADLINE, call, cost=True)
