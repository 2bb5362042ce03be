"""Read a column of curves from Arrow, Polars or pandas. pyarrow loads on first use.

A column is a list of curves, a curve is a list of points, and a point is a list or a struct of
numbers. Arrow keeps each depth in one flat array, so the numbers are our points as they lie.
"""

from typing import Any

import numpy as np

from .._base import checks
from .._base.lazy import importing
from .._base.types import Array
from .ragged import name_point, to_offsets

_RULE = "points, as a column, must hold a list of points for each curve, each a list or a struct"


def as_column(value: Any) -> Any:
    """Return a column as pyarrow holds it, or None if the value is no such thing."""
    dtype = getattr(value, "dtype", None)
    if checks.is_instance(value, "pyarrow", "ChunkedArray"):
        return value
    if checks.is_instance(value, "polars", "Series"):
        if checks.is_instance(dtype, "polars", "Object"):
            return None
        # numpy can read lists of arrays one by one, so those do not need pyarrow.
        is_optional = checks.is_instance(getattr(dtype, "inner", None), "polars", "Array")
        return _import_pyarrow(is_optional) and value.to_arrow()
    if hasattr(value, "__arrow_c_array__") or hasattr(dtype, "pyarrow_dtype"):
        return _import_pyarrow().array(value)
    return None


def read_column(column: Any) -> tuple[Array | None, Array]:
    """Return the points and their offsets. With no point, the column may not tell their width."""
    pa = _import_pyarrow()
    chunks = [getattr(chunk, "storage", chunk) for chunk in getattr(column, "chunks", [column])]
    chunks = chunks or [pa.array([], getattr(column.type, "storage_type", column.type))]
    _require_curves(chunks[0].type, pa)

    offsets = to_offsets(_joined([_lengths(chunk) for chunk in chunks]))
    vertices = [chunk.flatten() for chunk in chunks]  # without what a slice or a null row hides
    vertices = [getattr(chunk, "storage", chunk) for chunk in vertices]
    _refuse_nulls(vertices, 1, offsets)
    if pa.types.is_struct(vertices[0].type):
        fields = zip(*(chunk.flatten() for chunk in vertices), strict=True)
        return np.column_stack([_numbers(field, 1, offsets) for field in fields]), offsets
    width = _width(vertices, offsets)
    if width is None:
        return None, offsets
    numbers = _numbers([chunk.flatten() for chunk in vertices], width, offsets)
    return numbers.reshape(offsets[-1], width), offsets


def _import_pyarrow(is_optional: bool = False) -> Any:
    try:
        with importing:
            import pyarrow
            import pyarrow.compute
    except ImportError as error:
        if is_optional:
            return None
        raise ImportError("a column needs pyarrow: install the extra ppha[arrow]") from error
    return pyarrow


def _require_curves(kind: Any, pa: Any) -> None:
    """Refuse a type that is not lists of points. Empty lists may hold the null type."""
    point = _item_type(kind, pa)
    if point is not None and pa.types.is_struct(point):
        numbers = [field.type for field in point]
    elif point is not None and pa.types.is_null(point):
        numbers = [point]
    else:
        numbers = [_item_type(point, pa)]
    tests = pa.types.is_floating, pa.types.is_integer, pa.types.is_null
    if not (numbers and all(n is not None and any(test(n) for test in tests) for n in numbers)):
        is_binary = "binary" in str(kind)
        advice = ". If it is WKB, read it with shapely.from_wkb" if is_binary else ""
        raise TypeError(f"{_RULE} of numbers; got {kind}{advice}")


def _item_type(kind: Any, pa: Any) -> Any:
    """Return the type of the items in any kind of list, or else None."""
    if kind is None or pa.types.is_dictionary(kind):
        return None
    item = getattr(kind, "value_type", None)
    return getattr(item, "storage_type", item)


def _lengths(lists: Any) -> Array:
    lengths = lists.value_lengths()
    result: Array = (lengths.fill_null(0) if lists.null_count else lengths).to_numpy()
    return result


def _width(vertices: list[Any], offsets: Array) -> int | None:
    """Return the one length of these lists of numbers, or None if nothing tells it."""
    width: int | None = getattr(vertices[0].type, "list_size", None)
    if width is not None or not offsets[-1]:
        return width
    widths = _joined([_lengths(chunk) for chunk in vertices])
    if (row := int((widths != widths[0]).argmax())) != 0:
        raise ValueError(
            f"points must all have the same number of columns; got {widths[0]} at first, and "
            f"{widths[row]} in {name_point(offsets, row)}"
        )
    return int(widths[0])


def _numbers(chunks: Any, n_per_point: int, offsets: Array) -> Array:
    _refuse_nulls(chunks, n_per_point, offsets)
    if str(chunks[0].type) == "null":  # and so there is no number
        return np.empty(0)
    return _joined([chunk.to_numpy() for chunk in chunks])


def _refuse_nulls(chunks: Any, n_per_point: int, offsets: Array) -> None:
    if any(chunk.null_count for chunk in chunks):
        is_null = _joined([np.asarray(chunk.is_null()) for chunk in chunks])
        place = name_point(offsets, int(is_null.argmax()) // n_per_point)
        raise ValueError(f"points must have no null but a whole curve; got one in {place}")


def _joined(arrays: list[Array]) -> Array:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
