"""Streams, gaps and Dask, each beside one call in memory."""

from functools import partial

import dask.array as da
import numpy as np
import pytest

import ppha

from ..peers import LEVELS, N, random_walk

X = random_walk(N)
one_call = partial(ppha.refine, X, LEVELS)


def streamed(package):
    stream = package.Stream(LEVELS)
    return sum(len(stream.push(chunk)) for chunk in X.reshape(-1, 4096)) + len(stream.finish())


def split(package):
    gappy = np.where(np.random.default_rng(0).random(N) < 0.01, np.nan, X)
    return partial(package.refine, gappy, LEVELS, nan_policy="split")


def lazy(package, x, threads):
    chunked = da.from_array(x, N // 2)
    return lambda: package.refine(chunked, LEVELS).compute(scheduler="threads", num_workers=threads)


def test_stream(compare_own):
    compare_own(
        "Stream, chunks of 4,096", partial(streamed, ppha), "one call", one_call, within=1.3
    )


def test_split(compare_own):
    compare_own("split, 1 % missing", split(ppha), "one call", one_call, within=3)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("joins", [False, True])
def test_dask(compare_own, threads, joins):
    x = random_walk(4 * N)

    def plain():
        result = ppha.refine(x, LEVELS)
        return np.concatenate(np.split(result, 8)) if joins else result

    compare_own(
        f"Dask, 8 chunks of 2^19, {threads=}",
        lazy(ppha, x, threads),
        "one call and a join" if joins else "one call",
        plain,
        **({"within": 1.5} if joins else {"cost": True}),
    )


def test_dask_with_no_join(compare_own):
    """A pipeline that stores or reduces each chunk never holds the result."""
    x = random_walk(4 * N)
    chunked = da.from_array(x, N // 2)

    def lazily():
        ppha.refine(chunked, LEVELS).max().compute(scheduler="threads", num_workers=1)
        return x.size << LEVELS

    def at_once():
        ppha.refine(x, LEVELS).max()
        return x.size << LEVELS

    compare_own("Dask, then max, threads=1", lazily, "one call, then max", at_once, cost=True)
