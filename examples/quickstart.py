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
NAMES_SHOWN = 9
TIME_OR_ROW_NAME = r"(?i)(t|time|timestamp|seconds|id|index|unnamed)(?![a-z])"


def load(args: argparse.Namespace) -> exports.Export:
    """Read samples as rows and channels as columns."""
    if args.file is None:
        trace = np.fromfile(cbook.get_sample_data("membrane.dat", asfileobj=False), "<f4")
        return from_array(trace, ["membrane potential"])
    if args.file.suffix == ".npy":
        return from_array(np.load(args.file))
    hints = exports.Hints(
        # A curve's x may rise as steadily as a time does.
        index=bool(args.index) if args.curve else args.index,
        header=args.header,
        decimal=args.decimal,
        dayfirst=args.dayfirst,
        date_format=args.date_format,
    )
    return exports.read(args.file, hints)


def from_array(x: np.ndarray, names: list[str] | None = None) -> exports.Export:
    if x.size == 0:
        raise ValueError("it holds no samples")
    x = x.reshape(len(x), -1).astype(x.dtype.newbyteorder("="))
    names = names or [f"column {i + 1}" for i in range(x.shape[1])]
    rows = pd.RangeIndex(1, len(x) + 1, name="row")
    return exports.Export(pd.DataFrame(x, columns=names), rows, notes={})


def as_curve(export: exports.Export) -> exports.Export:
    """Leave out the row numbers and the times that come before x and y, and refuse gaps."""
    table = export.table
    left_out = [export.notes.get("left out")]
    while table.shape[1] > 2 and re.match(TIME_OR_ROW_NAME, table.columns[0]):
        left_out.append(table.columns[0])
        table = table.iloc[:, 1:]
    if table.shape[1] < 2:
        raise ValueError("--curve needs two columns of numbers, x and y")

    gaps = np.argwhere(~np.isfinite(table.to_numpy()))
    if len(gaps):
        row, column = gaps[0]
        raise ValueError(
            f"{export.places.name} {export.places[row]}: {table.columns[column]} is missing or "
            "not finite; --curve needs every coordinate of every point"
        )
    notes = export.notes | {"left out": ", ".join(filter(None, left_out))}
    return export._replace(table=table, notes=notes)


def is_even(index: pd.Index) -> bool:
    if len(index) < 2:
        return False
    if index.dtype.kind != "f":
        return (index[1:] - index[:-1]).nunique() == 1
    # Decimal labels such as 0.1, 0.2, 0.3 are even but for a few roundings.
    drift = np.abs(index - np.linspace(index[0], index[-1], len(index))).max()
    return drift <= 3 * np.finfo(float).eps * np.abs(index).max()


def even_labels(index: pd.Index, size: int) -> pd.Index:
    """Spread labels over the range of an index of numbers or times. The last one is exact."""
    first = index.min()
    last = index.max()
    shares = pd.Index(np.linspace(0, 1, size)[:-1])
    return (first + shares * (last - first)).append(pd.Index([last]))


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
    labels = even_labels(table.index, len(ppha.positions(len(table), args.levels)))
    refined = table.ppha.interp(labels, monotone=args.monotone, nan_policy="split")
    return refined, "interp in place of refine, as the index is not evenly spaced"


def plot_curve(points: pd.DataFrame, refined: pd.DataFrame, path: Path) -> None:
    figure = Figure(figsize=(6, 6), layout="constrained")
    axes = figure.subplots()
    axes.plot(refined.iloc[:, 0], refined.iloc[:, 1], "-", label="ppha")
    axes.plot(points.iloc[:, 0], points.iloc[:, 1], "k.", label="points")
    axes.set(xlabel=points.columns[0], ylabel=points.columns[1])
    axes.set_aspect("equal", "datalim")
    axes.legend()
    figure.savefig(path)


def around_steepest_step(samples: pd.Series) -> pd.Series:
    steps = np.abs(np.diff(samples.to_numpy(complex), prepend=np.nan))
    start = max(np.nan_to_num(steps).argmax() - SAMPLES_SHOWN // 2, 0)
    return samples.iloc[start : start + SAMPLES_SHOWN]


def plot_channel(samples: pd.Series, refined: pd.Series, path: Path) -> None:
    samples = samples.sort_index()
    refined = refined.sort_index()
    if len(samples) > SAMPLES_SHOWN:
        samples = around_steepest_step(samples)
        refined = refined.loc[samples.index[0] : samples.index[-1]]
    x_label = samples.index.name or "sample"
    if isinstance(samples.index, pd.TimedeltaIndex):  # which matplotlib has no axis for
        samples = samples.set_axis(samples.index.total_seconds())
        refined = refined.set_axis(refined.index.total_seconds())
        x_label += " (s)"

    rcParams["date.converter"] = "concise"
    figure = Figure(figsize=(8, 3.5), layout="constrained")
    axes = figure.subplots()
    axes.plot(refined.index, refined.to_numpy().real, "-", label="ppha")
    axes.plot(samples.index, samples.to_numpy().real, "k.", label="samples")
    axes.set(xlabel=x_label, ylabel=samples.name)
    axes.legend()
    figure.savefig(path)


def summarise(export: exports.Export, refined: pd.DataFrame, args: argparse.Namespace) -> None:
    table = export.table
    names = ", ".join(table.columns[:NAMES_SHOWN])
    if table.shape[1] > NAMES_SHOWN:
        names += ", ..."
    if args.curve:
        print(f"coordinates: {names}")
    else:
        print(f"index: {table.index.name or 'sample'}, from {table.index[0]} to {table.index[-1]}")
        print(f"channels: {names}")
    for topic, note in export.notes.items():
        if note:
            print(f"{topic}: {note}")
    if n_missing := table.isna().to_numpy().sum():
        print(f"empty cells, kept as gaps: {n_missing:,}")
    for name, values in (("input", table.to_numpy()), ("refined", refined.to_numpy())):
        print(f"{name} range: {np.nanmin(values):.6g} to {np.nanmax(values):.6g}")
    leaves_range = (refined.min() < table.min()) | (refined.max() > table.max())
    if leaves_range.any() and not (args.monotone or args.curve):
        print(f"hint: {leaves_range.idxmax()} leaves its samples' range; --monotone prevents that")


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    yes_or_no = argparse.BooleanOptionalAction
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
    return parser


def main() -> None:
    parser = make_parser()
    args = parser.parse_args()
    try:
        export = as_curve(load(args)) if args.curve else load(args)
        table = export.table
        start = time.perf_counter()
        refined, method = refine(table, args)
        seconds = time.perf_counter() - start
        if args.curve:
            plot_curve(table, refined, args.plot)
        else:
            plot_channel(table.iloc[:, 0], refined.iloc[:, 0], args.plot)
    except (OSError, EOFError, ValueError, TypeError, MemoryError, csv.Error) as error:
        parser.exit(2, f"cannot refine {args.file or 'the recording'}: {error}\n")

    isa = ppha.build_info()["isa"]
    print(f"{len(table):,} samples became {len(refined):,} in {1000 * seconds:.2f} ms ({isa})")
    print(f"method: {method}")
    summarise(export, refined, args)
    print(f"plot saved to {args.plot}")


if __name__ == "__main__":
    main()
