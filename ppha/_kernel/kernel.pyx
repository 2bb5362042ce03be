"""The kernel, which setup.py compiles as `baseline`, `avx2` and `avx512`."""

include "common/lines.pxi"
include "common/lanes.pxi"
include "common/runs.pxi"

include "subdivision/rules.pxi"
include "subdivision/points.pxi"
include "subdivision/sweep.pxi"
include "subdivision/tiles.pxi"
include "subdivision/strips.pxi"
include "subdivision/entry.pxi"

include "cubic/locating.pxi"
include "cubic/slopes.pxi"
include "cubic/evaluating.pxi"
include "cubic/entry.pxi"
