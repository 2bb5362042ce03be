"""Refined curves: `refine_curve` and `refine_curves`.

    curves      the entry points
    options     the checked options of a call
    refining    subdivide the curves, and keep every point
    shaped      do that to the control points that `spacing` and `max_angle` choose

With `step`, `size` or `tolerance`, the refined points are never stored:

    resampling  choose the outputs along them
    parts       work through the curves a part at a time
    tracing     cut a part into pieces, and set the kernel up to trace those
"""
