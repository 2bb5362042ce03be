"""What all curves share, in plain arrays: from the given points to the control points.

    ragged      `Polylines`, the record that every step takes and gives; index arithmetic
    reading     take curves in the shapes that people hold
    arrow       of those, the columns of Arrow, Polars and pandas
    lines       and the lines of Shapely
    shaping     the options that choose the control points
    rings       tell the rings, and close them
    corners     find the sharp turns
    arcs        cut the curves at their corners
    means       take means along the arcs, at a spacing
    places      find the given points among those means
    controls    the steps from `rings` on, in one call

From there, `_curves` subdivides the control points, and `_paths` fits a spline through them.
"""
