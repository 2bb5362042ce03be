"""Streams, gaps and Dask, each beside one call in memory."""

from functools import partial

import dask.array as da
import numpy as np
import pytest

import ppha

from .peers import LEVELS, N, random_walk

X = random_walk(N)
one_call = partial(ppha.refine, X, LEVELS)


def test_stream(compare):
    def streamed():
        stream = ppha.Stream(LEVELS)
        return sum(len(stream.push(chunk)) for chunk in X.reshape(-1, 4096)) + len(stream.finish())

    compare("Stream, chunks of 4,096", streamed, "one call", one_call, within=1.3)


def test_split(compare):
    gappy = np.where(np.random.default_rng(0).random(N) < 0.01, np.nan, X)
    split = partial(ppha.refine, gappy, LEVELS, nan_policy="split")
    compare("split, 1 % missing", split, "one call", one_call, within=3)


@pytest.mark.parametrize("threads", [1, 2])
def test_dask(compare, threads):
    x = random_walk(4 * N)
    chunked = da.from_array(x, N // 2)

    def lazy():
        return ppha.refine(chunked, LEVELS).compute(scheduler="threads", num_workers=threads)

    def call_and_join():
        return np.concatenate(np.split(ppha.refine(x, LEVELS), chunked.npartitions))

    compare(
        f"Dask, 8 chunks of 2^19, {threads=}",
        lazy,
        "one call and a join",
        call_and_join,
        within=1.5,
    )
