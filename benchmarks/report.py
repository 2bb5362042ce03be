"""Collect the benchmarks' results, and print them as Markdown."""

import platform
import re
from collections import defaultdict
from importlib.metadata import distributions
from pathlib import Path
from typing import NamedTuple

import ppha

ROOT = Path(__file__).parent.parent
LIBRARIES = ["numpy", "scipy", "numba", "soxr", "opencv-python-headless", "shapely"]
LIBRARIES += ["shapelysmooth", "smoothify", "pyakima", "scikit-image", "dask", "pandas", "xarray"]
LIBRARIES += ["MetPy", "pillow", "dipy"]


class Speed(NamedTuple):
    case: str
    our_ns: float
    against: str
    other_ns: float
    faster: float | None
    within: float | None
    as_cost: bool
    quartiles: tuple[float, float]  # of how many times as fast ours was, round by round

    @property
    def speedup(self):
        return self.other_ns / self.our_ns

    def cells(self):
        ratios = [self.speedup, *self.quartiles]
        middle, *ends = (1 / each if self.as_cost else each for each in ratios)
        ratio = f"{middle:.2f}x {'the time' if self.as_cost else 'as fast'}"
        spread = f"{min(ends):.2f} to {max(ends):.2f}"
        target = ""
        if self.faster:
            target = verdict(f"≥ {self.faster}", self.speedup >= self.faster)
        elif self.within:
            target = verdict(f"≤ {self.within}", 1 / self.speedup <= self.within)
        ours, other = (f"{ns:,.{2 if ns < 100 else 0}f}" for ns in (self.our_ns, self.other_ns))
        return self.case, ours, self.against, other, ratio, spread, target


PEERS, OWN = defaultdict(list), defaultdict(list)  # a table's title -> its rows
MEMORY = []  # rows of cells
SIZES = defaultdict(dict)  # name -> number of samples -> ns per output


def verdict(target, met):
    return target if met else f"{target} **missed**"


def markdown(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def machine():
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    versions = {each.name: each.version for each in distributions()}
    return (
        f"CPU {model[1] if model else platform.machine()}; ppha {ppha.__version__} on "
        f"{ppha.build_info()['isa']}; Python {platform.python_version()}; "
        + ", ".join(f"{name} {versions[name]}" for name in LIBRARIES if name in versions)
    )


def tables():
    speed = ["case", "ns", "against", "ns", "ratio", "middle half of the rounds", "target"]
    memory = ["case", "result, MB", "allocated besides, MB", "target"]
    parts = ["", machine()]
    for heading, group in {"# Beside peers": PEERS, "# Beside itself": OWN}.items():
        parts.append(heading)
        for title, rows in group.items():
            parts += [title, markdown(speed, [row.cells() for row in rows])]
    return "\n\n".join([*parts, "# Memory", markdown(memory, MEMORY), ""])


def plot_sizes(path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4), layout="constrained")
    axes = figure.subplots()
    for name, costs in SIZES.items():
        style = "o-" if name.startswith("ppha") else ".--"
        axes.loglog(list(costs), list(costs.values()), style, label=name)
    axes.set(xlabel="input samples (float64, 4 levels)", ylabel="ns per output")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110)
