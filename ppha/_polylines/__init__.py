"""Ragged polylines in plain arrays. Nothing here knows of Shapely.

The way from the given points to a refined curve:

    reading     take curves in the shapes that people hold
    options     the checked options of a call
    shaping     those that choose the control points
    rings       tell the rings, and close them
    ragged      drop repeated points; index arithmetic
    corners     find the sharp turns
    arcs        cut the curves at their corners
    means       take means along the arcs, at a spacing
    places      find the given points among those means
    controls    all of the above in one call
    pieces      subdivide the control points

Two other ways lead on from the control points:

    resampling  subdivide and resample at once, with `tracing` and `batches`
    splines     fit the spline of `Curve`
"""
