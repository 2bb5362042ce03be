"""Refine a recording, print a summary and save a plot."""

import argparse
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


def load(args: argparse.Namespace) -> pd.DataFrame:
    """Read samples as rows and channels as columns."""
    if args.file is None:
        trace = np.fromfile(cbook.get_sample_data("membrane.dat", asfileobj=False), "<f4")
        return pd.DataFrame({"membrane potential": trace})
    if args.file.suffix != ".npy":
        return exports.read(args.file, args.index, args.decimal, args.dayfirst)
    x = np.load(args.file)
    if x.size == 0:
        raise ValueError("it holds no samples")
    x = x.reshape(len(x), -1).astype(x.dtype.newbyteorder("="))
    return pd.DataFrame(x).rename(columns=lambda i: f"column {i + 1}")


def refine(table: pd.DataFrame, levels: int) -> pd.DataFrame:
    """Return 2**levels rows for each, on an even index."""
    try:
        return table.ppha.refine(levels, nan_policy="split")
    except ValueError:  # the index is uneven
        shares = np.linspace(0, 1, len(ppha.positions(len(table), levels)))[:-1]
        first, last = table.index.min(), table.index.max()
        labels = (first + pd.Index(shares) * (last - first)).append(pd.Index([last]))
        return table.ppha.interp(labels, nan_policy="split")


def plot(samples: pd.Series, refined: pd.Series, path: Path) -> None:
    """Draw a channel around its steepest step."""
    samples, refined = samples.sort_index(), refined.sort_index()
    steepest = np.nan_to_num(np.abs(np.diff(samples.to_numpy(complex), prepend=np.nan))).argmax()
    samples = samples.iloc[max(steepest - SAMPLES_SHOWN // 2, 0) :].iloc[:SAMPLES_SHOWN]
    refined = refined.loc[samples.index[0] : samples.index[-1]]

    rcParams["date.converter"] = "concise"
    figure = Figure(figsize=(8, 3.5), layout="constrained")
    axes = figure.subplots()
    for series, style, name in ((refined, "-", "ppha"), (samples, "k.", "samples")):
        x = series.index.total_seconds() if series.index.dtype.kind == "m" else series.index
        axes.plot(x, series.to_numpy().real, style, label=name)
    axes.set(xlabel=samples.index.name or "sample", ylabel=samples.name)
    axes.legend()
    figure.savefig(path)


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
    add("--index", action=yes_or_no, help="whether the first column holds times or positions")
    add("--decimal", choices=".,", metavar="MARK", help="the decimal mark: a point or a comma")
    add("--dayfirst", action=yes_or_no, help="whether 01/02/2024 is in February")
    args = parser.parse_args()

    try:
        table = load(args)
        start = time.perf_counter()
        refined = refine(table, args.levels)
        seconds = time.perf_counter() - start
        plot(table.iloc[:, 0], refined.iloc[:, 0], args.plot)
    except (OSError, EOFError, ValueError, TypeError, MemoryError) as error:
        parser.error(f"cannot refine {args.file or 'the recording'}: {error}")

    isa = ppha.build_info()["isa"]
    print(f"{len(table):,} samples became {len(refined):,} in {1000 * seconds:.2f} ms ({isa})")
    print(f"index: {table.index.name or 'sample'}, from {table.index[0]} to {table.index[-1]}")
    print(f"channels: {', '.join(table.columns[:9])}{', ...' * (table.shape[1] > 9)}")
    for topic, note in table.attrs.items():
        print(f"{topic}: {note}")
    if n_missing := table.isna().to_numpy().sum():
        print(f"empty cells, kept as gaps: {n_missing:,}")
    for name, values in (("input", table.to_numpy()), ("refined", refined.to_numpy())):
        print(f"{name} range: {np.nanmin(values):.6g} to {np.nanmax(values):.6g}")
    print(f"plot saved to {args.plot}")


if __name__ == "__main__":
    main()
