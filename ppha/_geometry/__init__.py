"""The way that a geometry takes from `refine_geometry` and back.

    shapes      the entry point, with its checked `options`
    batches     open the collections, and take a cache's worth of geometries at a time
    outlines    read their lines and rings into plain ragged arrays
    borders     give neighbours the same vertices
    pins        pin what must stay, as `corners` finds it
    arcs        cut the curves at those pins
    refined     take means along the arcs, refine them, and restore their areas
    repair      pin more firmly wherever `faults` finds one, and refine again
    outlines    build the geometries, with `building`

`plane` and `searches` hold the plane geometry that these steps share, `soundness` what is asked of
Shapely about validity, and `heights` the gaps in Z and M.
"""
