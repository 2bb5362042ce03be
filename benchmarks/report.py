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
LIBRARIES += ["MetPy", "pillow", "dipy", "csaps", "whittaker-eilers", "pyarrow"]
MISSED = "**missed**"


class Speed(NamedTuple):
    case: str
    per: str  # what the times are for: one output, one call, one polygon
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
        spread = f"{min(ends):.2f}x to {max(ends):.2f}x"
        target = ""
        if self.faster:
            target = verdict(f"≥ {self.faster}x", self.speedup >= self.faster)
        elif self.within:
            target = verdict(f"≤ {self.within}x", 1 / self.speedup <= self.within)
        ours, other = (f"{ns:,.{2 if ns < 100 else 0}f}" for ns in (self.our_ns, self.other_ns))
        return self.case, self.per, ours, self.against, other, ratio, spread, target


PEERS, OWN = defaultdict(list), defaultdict(list)  # a table's title -> its rows
MEMORY = []  # rows of cells
SIZES = defaultdict(dict)  # name -> number of samples -> ns per output
LACKING = set()  # the libraries for want of which something was skipped


def verdict(target, met):
    return target if met else f"{target} {MISSED}"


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
    """Return every table that has a row, between the machine and a summary."""
    speed = ["case", "per", "ppha, ns", "against", "that, ns", "ratio", "middle half", "target"]
    memory = ["case", "result, MB", "allocated besides, MB", "target"]
    parts, rows = [machine()], []
    for heading, group in {"# Beside peers": PEERS, "# Beside itself": OWN}.items():
        parts += [heading] if group else []
        for title, speeds in group.items():
            cells = [each.cells() for each in speeds]
            parts += [title, markdown(speed, cells)]
            rows += cells
    if MEMORY:
        parts += ["# Memory", markdown(memory, MEMORY)]
    return "\n\n".join([*parts, "# Summary", *summary(rows + MEMORY)]) + "\n"


def summary(rows):
    """Yield paragraphs on the rows' targets, which are their last cells, and on what is absent."""
    n_targets = sum(bool(row[-1]) for row in rows)
    missed = [row[0] for row in rows if MISSED in row[-1]]
    if PEERS or OWN:
        yield "A ratio is that of the median round. The middle half of the rounds lie as shown."
    if LACKING:
        yield f"Skipped, because not installed: {', '.join(sorted(LACKING, key=str.lower))}."
    yield f"Targets missed: {len(missed)} of {n_targets}."
    if missed:
        yield "\n".join(f"- {case}" for case in missed)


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
