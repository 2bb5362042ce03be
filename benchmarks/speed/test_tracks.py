"""A long table of 20,000 tracks, each with 30 rows of two columns."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import ppha
import ppha.pandas

from ..peers import random_walk

TRACKS, ROWS = 20_000, 30
FEW = 500  # tracks for a slow peer, whose cost is the same for each
STEP = np.timedelta64(5, "s")
orders = pytest.mark.parametrize("order", ["track", "time"])


@cache
def table(n_tracks, order):
    rng = np.random.default_rng(0)
    seconds = rng.integers(0, 86_400, (n_tracks, 1)) + rng.integers(1, 20, (n_tracks, ROWS)).cumsum(
        1
    )
    x, y = random_walk((2, n_tracks * ROWS), axis=1)
    t = np.datetime64("2024-01-01", "us") + seconds.ravel().astype("m8[s]")
    frame = pd.DataFrame({"id": np.arange(n_tracks).repeat(ROWS), "t": t, "x": x, "y": y})
    return frame if order == "track" else frame.sort_values("t", ignore_index=True)


def plain_tracks(frame):
    t, values = frame["t"].to_numpy(), frame[["x", "y"]].to_numpy()
    for key, rows in frame.groupby("id").indices.items():
        yield key, rows, t[rows], values[rows]


def interp_by_loop(frame):
    keys, labels, results = [], [], []
    midnight = np.datetime64("2024-01-01", "us")
    for key, _, t, values in plain_tracks(frame):
        keys.append(key)
        labels.append(np.arange(t[0] + (midnight - t[0]) % STEP, t[-1] + 1, STEP))
        results.append(ppha.interp(labels[-1], t, values))
    x, y = np.concatenate(results).T
    ids = np.repeat(keys, list(map(len, labels)))
    return pd.DataFrame({"id": ids, "t": np.concatenate(labels), "x": x, "y": y})


def interp_by_apply(frame):
    groups = frame.set_index("t").groupby("id")[["x", "y"]]
    return groups.apply(lambda rows: rows.ppha.interp("5s")).reset_index()


def smooth_by_loop(frame):
    result = np.empty((len(frame), 2))
    for _, rows, t, values in plain_tracks(frame):
        result[rows] = ppha.smooth(values, t)
    return frame.assign(x=result[:, 0], y=result[:, 1])


@orders
@pytest.mark.parametrize(
    ("name", "peer", "n_tracks"),
    [
        ("a plain loop over ppha.interp", interp_by_loop, TRACKS),
        (f"groupby.apply, on {FEW} of the tracks", interp_by_apply, FEW),
    ],
    ids=["loop", "apply"],
)
def test_interp(compare, order, name, peer, n_tracks):
    frame, theirs = table(TRACKS, order), table(n_tracks, order)
    few = table(20, order)
    pd.testing.assert_frame_equal(few.ppha.interp("5s", by="id", on="t"), peer(few))
    compare(
        f'interp("5s", by="id", on="t"), rows sorted by {order}',
        lambda: len(frame.ppha.interp("5s", by="id", on="t")),
        name,
        lambda: len(peer(theirs)),
        faster=1,
        per="row",
    )


@orders
def test_smooth(compare, order):
    frame, few = table(TRACKS // 10, order), table(FEW, order)
    compare(
        f'smooth(by="id", on="t"), a tenth of the tracks, rows sorted by {order}',
        lambda: len(frame.ppha.smooth(by="id", on="t")),
        f"a plain loop over ppha.smooth, on {FEW} of the tracks",
        lambda: len(smooth_by_loop(few)),
        per="row",
    )
