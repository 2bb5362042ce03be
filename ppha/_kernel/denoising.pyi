from .._base.types import Array

def estimate_noise(points: Array, offsets: Array, robust: bool) -> Array: ...
def rejudge(points: Array, offsets: Array, noise: Array, strays: Array) -> Array: ...
def mark_sure_corners(
    points: Array,
    offsets: Array,
    closed: Array,
    corners: Array,
    noise: Array,
    strays: Array,
    least_cosine: float,
) -> None: ...
def arc_lengths(
    points: Array, offsets: Array, closed: Array, corners: Array, noise: Array
) -> tuple[Array, Array]: ...
def plain_kinks(
    points: Array,
    offsets: Array,
    closed: Array,
    corners: Array,
    noise: Array,
    s: Array,
    lengths: Array,
    least_cosine: float,
) -> Array: ...
def drop_blunt_kinks(
    rows: Array, offsets: Array, corners: Array, kinks: Array, least_cosine: float
) -> Array: ...
def vertices(
    rows: Array,
    noise: Array,
    corners: Array,
    kinks: Array,
    outliers: Array,
    offsets: Array,
    closed: Array,
    lengths: Array,
    least_cosine: float,
) -> tuple[Array, Array, Array]: ...
def bridged(rows: Array, offsets: Array, closed: Array) -> tuple[Array, Array]: ...
def bend_ends(rows: Array, offsets: Array, tangents: Array, noise: Array) -> None: ...
def places(s: Array, offsets: Array, vertex_s: Array, vertex_offsets: Array) -> Array: ...
