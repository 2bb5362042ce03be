"""The schemes and the boundary modes, by kind."""

from ppha._base import schemes

CURVE_SCHEMES = [name for name, record in schemes.SCHEMES.items() if record.is_public]
POINT_SCHEMES = [name for name in CURVE_SCHEMES if schemes.SCHEMES[name].follower]
SCHEMES = [name for name in CURVE_SCHEMES if name not in POINT_SCHEMES]  # those for signals too
INTERPOLATING = [name for name in SCHEMES if schemes.SCHEMES[name].keeps_samples]
OPEN_MODES = ["extrapolate", "edge", "symmetric", "odd"]
PADDED_MODES = [*OPEN_MODES, "wrap"]
MODES = [*PADDED_MODES, "valid"]
