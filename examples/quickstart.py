"""Refine a recording, print a summary and save a plot."""

import argparse
import time
from pathlib import Path

import numpy as np
from matplotlib import cbook
from matplotlib.figure import Figure
from numpy.typing import NDArray

import ppha

SAMPLES_SHOWN = 40


def load(path: Path | None) -> NDArray[np.generic]:
    """Read samples as rows and channels as columns."""
    if path is None:
        return np.fromfile(cbook.get_sample_data("membrane.dat", asfileobj=False), "<f4")
    if path.suffix == ".npy":
        return np.load(path)
    lines = [line.replace(",", " ") for line in path.read_text("utf-8-sig").splitlines()]
    try:
        return np.loadtxt(lines)
    except ValueError:  # the first line may name the columns
        return np.loadtxt(lines[1:])


def plot(x: NDArray[np.generic], refined: NDArray[np.generic], levels: int, path: Path) -> None:
    """Draw the first channel around its steepest step."""
    x, refined = (each.reshape(len(each), -1)[:, 0].real.astype(float) for each in (x, refined))
    steepest = int(np.nan_to_num(np.abs(np.diff(x, prepend=x[0]))).argmax())
    start = max(steepest - SAMPLES_SHOWN // 2, 0)
    stop = min(start + SAMPLES_SHOWN, len(x))
    fine = ppha.positions(stop - start, levels, start=start)

    figure = Figure(figsize=(8, 3.5), layout="constrained")
    axes = figure.subplots()
    axes.plot(fine, refined[start << levels : stop << levels], label="ppha")
    axes.plot(range(start, stop), x[start:stop], "k.", label="samples")
    axes.set_xlabel("sample")
    axes.legend()
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        help="a .npy file, or text or CSV with a column for each channel "
        "(default: matplotlib's membrane-potential trace)",
    )
    parser.add_argument("--levels", type=int, default=4, help="default: %(default)s")
    parser.add_argument("--plot", type=Path, default="quickstart.png", help="default: %(default)s")
    args = parser.parse_args()

    try:
        x = load(args.file)
        if x.size == 0:
            raise ValueError("it holds no samples")
        start = time.perf_counter()
        refined = ppha.refine(x, args.levels)
        seconds = time.perf_counter() - start
        plot(x, refined, args.levels, args.plot)
    except (OSError, EOFError, ValueError, TypeError, MemoryError) as error:
        parser.error(f"cannot refine {args.file or 'the recording'}: {error}")

    isa = ppha.build_info()["isa"]
    print(f"{len(x):,} samples became {len(refined):,} in {1000 * seconds:.2f} ms ({isa})")
    for name, values in (("input", x), ("refined", refined)):
        print(f"{name} range: {np.nanmin(values):.6g} to {np.nanmax(values):.6g}")
    print(f"plot saved to {args.plot}")


if __name__ == "__main__":
    main()
