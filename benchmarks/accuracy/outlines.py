"""Traced outlines: how close smoothing brings them to the truth, and a picture of it."""

import numpy as np
import shapely
import skimage
from matplotlib.collections import LineCollection

import ppha
from specimens.shapes import TRUE_SHAPES, mean_distance, polygonised, rasterised

from ..report import markdown

SPACINGS = (3, 4, 6)  # in pixels
# Its recommended length is one pixel. It does better on some shapes with others, so try them all.
SMOOTHIFY_LENGTHS = (0.5, 1, 1.5, 2, 3)


def by_smoothify(geometry, segment_length=1):
    """Run smoothify on one core, and without the merging that ppha does not do."""
    from smoothify import smoothify

    merges = dict.fromkeys(["merge_collection", "merge_multipolygons", "merge_holes"], False)
    return smoothify(geometry, segment_length, num_cores=1, smooth_iterations=3, **merges)


def table():
    """Return the mean distances from the true outlines, in pixels. Needs smoothify."""
    rows = []
    for name, true in TRUE_SHAPES.items():
        outline = rasterised(true)
        ours = [ppha.refine_geometry(outline, 3, spacing=s, keep_area=True) for s in SPACINGS]
        theirs = {s: mean_distance(by_smoothify(outline, s), true) for s in SMOOTHIFY_LENGTHS}
        distances = [mean_distance(each, true) for each in (outline, *ours)]
        distances += theirs[1], min(theirs.values())
        rows.append([name, *(f"{distance:.3f}" for distance in distances)])
    spacings = [f"`spacing={spacing}`" for spacing in SPACINGS]
    return markdown(["shape", "traced", *spacings, "smoothify", "smoothify at its best"], rows)


def traced_outline(figure):
    """Draw part of a photograph, as traced and as smoothed. Suits a size of (8, 3)."""
    picture = skimage.filters.gaussian(skimage.data.camera(), 2)[60:240:3, 130:370:3]
    dark = picture[::-1] < 0.35
    outlines = polygonised(dark, dark)
    smooth = ppha.refine_geometry(outlines, 3, spacing=4, keep_area=True)
    panels = {"traced": outlines, "spacing=4, keep_area=True": smooth}
    for axes, title in zip(figure.subplots(1, 2), panels, strict=True):
        for polygons, color, width in ((outlines, "gray", 0.7), (panels[title], "tab:blue", 1.6)):
            rings = [np.array(ring.coords) for ring in shapely.get_rings(polygons)]
            axes.add_collection(LineCollection(rings, colors=color, linewidths=width))
        axes.autoscale()
        axes.set(title=title, aspect=1)
        axes.set_axis_off()
