"""Random calls of every function that takes any container."""

from functools import partial

import numpy as np

import ppha
from specimens.options import MODES, PADDED_MODES, SCHEMES

FUNCTIONS = ["refine", "interp", "resize"]


def any_call(rng, function, shape, axes, has_gaps):
    """Return a call on samples of this shape, which has at least six along `axes`."""
    if function == "resize":
        sizes = tuple(rng.integers(0, 25, len(axes)).tolist())
        return partial(ppha.resize, size=sizes, axis=axes, align=rng.choice(["centers", "corners"]))
    policies = ["propagate", "split"] if has_gaps else ["propagate", "raise"]
    if function == "refine":
        options = {"scheme": rng.choice(SCHEMES), "nan_policy": rng.choice(policies)}
        mode = rng.choice(PADDED_MODES if has_gaps else MODES)
        return partial(ppha.refine, levels=rng.integers(3), axis=axes, mode=mode, **options)

    xp = np.cumsum(rng.uniform(0.5, 2, shape[axes[0]]))[:: rng.choice([1, -1])]
    x = rng.uniform(-1, xp.max() + 2, [(30,), (30,), (3, 4), (), (0,)][rng.integers(5)])
    x = np.sort(x) if x.ndim and rng.random() < 0.6 else x
    choices = {"left": np.nan, "period": xp.max() + 1, "max_gap": 1.9}
    options = {key: value for key, value in choices.items() if rng.random() < 0.3}
    policy = rng.choice([*policies, "omit"])
    return partial(ppha.interp, x, xp, axis=axes[0], nan_policy=policy, **options)
