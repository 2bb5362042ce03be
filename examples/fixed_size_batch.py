"""Turn traced outlines of different lengths into one array of a fixed size, for a model.

Run it as `python fixed_size_batch.py [picture.png]`. It needs scikit-image and matplotlib.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from skimage import data, measure, segmentation

import ppha

SIZE = 64  # points for each outline
SPACING = 4  # pixels: detail smaller than this is the pixel grid's, and not the shape's


def traced_outlines():
    """Return a horse, and the three largest blobs of a test image, as rings of (x, y) pixels."""
    blobs = segmentation.clear_border(data.binary_blobs(200, 0.12, volume_fraction=0.3, rng=1))
    rings = [max(measure.find_contours(~data.horse()[::3, ::3], 0.5), key=len)]
    rings += sorted(measure.find_contours(blobs, 0.5), key=len)[-3:]
    return [ring[:-1, ::-1].astype(np.float32) for ring in rings]


def to_batch(outlines):
    """Return an array of shape (outlines, SIZE, 2)."""
    curves = ppha.refine_curves(
        outlines, levels=None, closed=True, scheme="vector", spacing=SPACING, size=SIZE
    )
    return np.stack(curves)


def draw(outlines, batch, path):
    figure, panels = plt.subplots(1, len(outlines), figsize=(10, 3), layout="constrained")
    for panel, outline, points in zip(panels, outlines, batch, strict=True):
        panel.fill(*outline.T, facecolor="0.92", edgecolor="0.6", label="traced outline")
        panel.plot(*points.T, "o", markersize=3, label=f"{SIZE} outputs")
        panel.plot(*points[0], "o", markersize=7, label="first output")
        panel.set_title(f"{len(outline)} points")
        panel.set_aspect("equal", adjustable="datalim")
        panel.invert_yaxis()
        panel.set_axis_off()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig(path, dpi=100, metadata={"Software": None})


def main(picture=None):
    outlines = traced_outlines()
    batch = to_batch(outlines)
    print("points in each outline:", *map(len, outlines))
    print(f"batch: shape {batch.shape}, {batch.dtype}")
    if picture:
        draw(outlines, batch, picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
