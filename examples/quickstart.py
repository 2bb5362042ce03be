"""Refine a recording or a curve, print a summary and save a plot."""

import argparse
import csv
import re
import time
from pathlib import Path

import exports
import numpy as np
import pandas as pd
from matplotlib import cbook, rcParams
from matplotlib.figure import Figure

import ppha
import ppha.pandas

SAMPLES_SHOWN = 40
TIME_OR_ROW = r"(?i)(t|time|timestamp|seconds|id|index|unnamed)(?![a-z])"


def load(args: argparse.Namespace) -> pd.DataFrame:
    """Read samples as rows and channels as columns."""
    if args.file is None:
        trace = np.fromfile(cbook.get_sample_data("membrane.dat", asfileobj=False), "<f4")
        return pd.DataFrame({"membrane potential": trace})
    if args.file.suffix != ".npy":
        return exports.read(args.file, args)
    x = np.load(args.file)
    if x.size == 0:
        raise ValueError("it holds no samples")
    x = x.reshape(len(x), -1).astype(x.dtype.newbyteorder("="))
    return pd.DataFrame(x).rename(columns=lambda i: f"column {i + 1}")


def coordinates(table: pd.DataFrame) -> pd.DataFrame:
    """Leave out the row numbers and the times that come before a curve's x and y."""
    while table.shape[1] > 2 and re.match(TIME_OR_ROW, table.columns[0]):
        table.attrs["left out"] = f"{table.attrs['left out']}, {table.columns[0]}".lstrip(", ")
        table = table.iloc[:, 1:]
    if table.shape[1] < 2:
        raise ValueError("--curve needs two columns of numbers, x and y")
    return table


def is_even(index: pd.Index) -> bool:
    if len(index) < 2:
        return False
    if index.dtype.kind != "f":
        return (index[1:] - index[:-1]).nunique() == 1
    drift = np.abs(index - np.linspace(index[0], index[-1], len(index))).max()
    return drift <= 3 * np.finfo(float).eps * np.abs(index).max()


def refine(table: pd.DataFrame, args: argparse.Namespace) -> tuple[pd.DataFrame, str]:
    """Return 2**levels rows for each, and say how they were made."""
    if args.curve:
        points = ppha.refine_curve(table, args.levels)
        return pd.DataFrame(points, columns=table.columns), "refine_curve"
    if table.index.has_duplicates:
        repeat = table.index[table.index.duplicated()][0]
        raise ValueError(f"the index must not repeat a label, as {repeat} does; see --no-index")
    if is_even(table.index):
        scheme = "monotone" if args.monotone else "ppha"
        refined = table.ppha.refine(args.levels, scheme=scheme, nan_policy="split")
        return refined, f'refine, with scheme="{scheme}"'
    shares = np.linspace(0, 1, len(ppha.positions(len(table), args.levels)))[:-1]
    first, last = table.index.min(), table.index.max()
    labels = (first + pd.Index(shares) * (last - first)).append(pd.Index([last]))
    refined = table.ppha.interp(labels, monotone=args.monotone, nan_policy="split")
    return refined, "interp in place of refine, as the index is not evenly spaced"


def plot_curve(points: pd.DataFrame, refined: pd.DataFrame, path: Path) -> None:
    figure = Figure(figsize=(6, 6), layout="constrained")
    axes = figure.subplots()
    for table, style, name in ((refined, "-", "ppha"), (points, "k.", "points")):
        axes.plot(table.iloc[:, 0], table.iloc[:, 1], style, label=name)
    axes.set(xlabel=points.columns[0], ylabel=points.columns[1])
    axes.set_aspect("equal", "datalim")
    axes.legend()
    figure.savefig(path)


def plot(samples: pd.Series, refined: pd.Series, path: Path) -> None:
    """Draw a channel around its steepest step."""
    samples, refined = samples.sort_index(), refined.sort_index()
    steepest = np.nan_to_num(np.abs(np.diff(samples.to_numpy(complex), prepend=np.nan))).argmax()
    if len(samples) > SAMPLES_SHOWN:
        samples = samples.iloc[max(steepest - SAMPLES_SHOWN // 2, 0) :].iloc[:SAMPLES_SHOWN]
        refined = refined.loc[samples.index[0] : samples.index[-1]]
    in_seconds = samples.index.dtype.kind == "m"

    rcParams["date.converter"] = "concise"
    figure = Figure(figsize=(8, 3.5), layout="constrained")
    axes = figure.subplots()
    for series, style, name in ((refined, "-", "ppha"), (samples, "k.", "samples")):
        x = series.index.total_seconds() if in_seconds else series.index
        axes.plot(x, series.to_numpy().real, style, label=name)
    axes.set(xlabel=(samples.index.name or "sample") + " (s)" * in_seconds, ylabel=samples.name)
    axes.legend()
    figure.savefig(path)


def summarise(table: pd.DataFrame, refined: pd.DataFrame, args: argparse.Namespace) -> None:
    if not args.curve:
        print(f"index: {table.index.name or 'sample'}, from {table.index[0]} to {table.index[-1]}")
    names = ", ".join(table.columns[:9]) + ", ..." * (table.shape[1] > 9)
    print(f"{'coordinates' if args.curve else 'channels'}: {names}")
    for topic, note in table.attrs.items():
        if note:
            print(f"{topic}: {note}")
    if n_missing := table.isna().to_numpy().sum():
        print(f"empty cells, kept as gaps: {n_missing:,}")
    for name, values in (("input", table.to_numpy()), ("refined", refined.to_numpy())):
        print(f"{name} range: {np.nanmin(values):.6g} to {np.nanmax(values):.6g}")
    leaves_range = (refined.min() < table.min()) | (refined.max() > table.max())
    if leaves_range.any() and not (args.monotone or args.curve):
        print(f"hint: {leaves_range.idxmax()} leaves its samples' range; --monotone prevents that")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add, yes_or_no = parser.add_argument, argparse.BooleanOptionalAction
    add(
        "file",
        nargs="?",
        type=Path,
        help="a .npy file, or text or CSV with a column for each channel "
        "(default: matplotlib's membrane-potential trace)",
    )
    add("--levels", type=int, default=4, help="default: %(default)s")
    add("--plot", type=Path, default="quickstart.png", help="default: %(default)s")
    add("--monotone", action="store_true", help="stay within the range of the samples")
    add("--curve", action="store_true", help="take the columns as coordinates: x, y, ...")
    add("--index", action=yes_or_no, help="whether a column holds times or positions")
    add("--header", action=yes_or_no, help="whether a first line of numbers names the columns")
    add("--decimal", choices=".,", metavar="MARK", help="the decimal mark: a point or a comma")
    add("--dayfirst", action=yes_or_no, help="whether 01/02/2024 is in February")
    add("--date-format", metavar="FORM", help="as for strptime, such as %%d-%%b-%%y")
    args = parser.parse_args()
    if args.curve:  # whose x may rise as steadily as a time does
        args.index = bool(args.index)

    try:
        table = coordinates(load(args)) if args.curve else load(args)
        start = time.perf_counter()
        refined, method = refine(table, args)
        seconds = time.perf_counter() - start
        if args.curve:
            plot_curve(table, refined, args.plot)
        else:
            plot(table.iloc[:, 0], refined.iloc[:, 0], args.plot)
    except (OSError, EOFError, ValueError, TypeError, MemoryError, csv.Error) as error:
        parser.exit(2, f"cannot refine {args.file or 'the recording'}: {error}\n")

    isa = ppha.build_info()["isa"]
    print(f"{len(table):,} samples became {len(refined):,} in {1000 * seconds:.2f} ms ({isa})")
    print(f"method: {method}")
    summarise(table, refined, args)
    print(f"plot saved to {args.plot}")


if __name__ == "__main__":
    main()
