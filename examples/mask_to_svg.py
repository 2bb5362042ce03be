"""From a mask to an SVG file of a few Béziers. It needs scikit-image.

Run it as `python examples/mask_to_svg.py [PICTURE [SVG]]`. The picture needs matplotlib.
"""

import sys
from pathlib import Path

import numpy as np
from skimage import data, measure

import ppha


def outlines(mask):
    """Return a ring round each patch and each hole, in SVG's x and y: a pixel is a unit square."""
    contours = measure.find_contours(np.pad(mask, 1), 0.5)  # the pad closes those at the border
    return [contour[:, ::-1] - 0.5 for contour in contours]


def to_svg(rings, width, height):
    """Write rings of cubics as one path, in which a ring inside another is a hole."""

    def pairs(points):
        return " ".join(f"{x:.2f},{y:.2f}" for x, y in points)

    path = "\n".join(
        f"M{pairs(cubics[0, :1])} C{pairs(cubics[:, 1:].reshape(-1, 2))} Z" for cubics in rings
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}">\n'
        f'<path fill-rule="evenodd" d="{path}"/>\n'
        "</svg>\n"
    )


def draw(mask, rings, path):
    from matplotlib.figure import Figure
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path as Outline

    figure = Figure(figsize=(10, 4.8), layout="constrained")
    whole, detail = figure.subplots(1, 2, width_ratios=[1.22, 1])
    height, width = mask.shape
    for panel in (whole, detail):
        panel.imshow(mask, cmap="Greys", vmax=5, extent=(0, width, height, 0))
        for cubics in rings:
            points = np.vstack([cubics[0, :1], *cubics[:, 1:]])
            codes = [Outline.MOVETO] + [Outline.CURVE4] * (len(points) - 1)
            panel.add_patch(PathPatch(Outline(points, codes), fill=False, color="C0"))
            panel.plot(*cubics[:, 0].T, "o", color="C1", markersize=3)
    whole.set(title=f"{sum(map(len, rings))} cubics")
    detail.set(title="the head", xlim=(325, 395), ylim=(75, 5))
    figure.savefig(path, dpi=100, metadata={"Software": None})


def main(picture=None, svg_file=None):
    mask = ~data.horse()
    traced = outlines(mask)

    # An outline of pixels is about 0.3 of a pixel from the shape that it was taken from.
    curves = ppha.Curves(traced, noise=0.3, max_angle=45)
    controls, offsets = curves.beziers(tolerance=0.25)
    rings = np.split(controls, offsets[1:-1])
    svg = to_svg(rings, width=mask.shape[1], height=mask.shape[0])

    print(f"traced: {sum(len(ring) - 1 for ring in traced)} edges in {len(traced)} rings")
    print(f"SVG: {len(controls)} cubics, {len(svg)} bytes")
    if picture:
        draw(mask, rings, picture)
    if svg_file:
        Path(svg_file).write_text(svg, "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
