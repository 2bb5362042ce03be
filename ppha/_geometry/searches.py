"""The kernel's searches for what lies near what, with names for their arguments and results.

A search compares only what is in one *group*. It does not compare two things that have the same
*exemption*, unless that is 0. So a geometry that crosses itself too often to search gets an
exemption of its own, and is still compared with its neighbours.
"""

from typing import NamedTuple

import numpy as np

from .._base.types import Array
from .._kernel import geometry as kernel
from .._polylines.ragged import Polylines
from .plane import as_points

_FEW_SEGMENTS = 16  # as a frame has. To build a tree would take longer than to try them all.


class Boxes(NamedTuple):
    left: Array
    bottom: Array
    right: Array
    top: Array
    groups: Array
    exemptions: Array

    @classmethod
    def around(
        cls, spots: Array, groups: Array, exemptions: Array, margins: Array | float = 0
    ) -> "Boxes":
        """Return a box round each column of spots."""
        return cls(
            left=spots.real.min(axis=0) - margins,
            bottom=spots.imag.min(axis=0) - margins,
            right=spots.real.max(axis=0) + margins,
            top=spots.imag.max(axis=0) + margins,
            groups=groups,
            exemptions=exemptions,
        )

    def take(self, chosen: Array) -> "Boxes":
        return Boxes._make(column[chosen] for column in self)


class Contacts(NamedTuple):
    """Pairs of segments that are within reach of each other, other than at a joint alone."""

    first: Array
    second: Array
    joined: Array  # whether they have a joint as well

    def take(self, chosen: Array) -> "Contacts":
        return Contacts._make(column[chosen] for column in self)


def chains_of(curves: Polylines, hair: float = 0) -> kernel.Chains:
    """Prepare curves for searches. Their reach is rounding, or `hair` times a chain's length."""
    return kernel.Chains(curves.points, curves.offsets, curves.closed, hair)


def contacts(
    chains: kernel.Chains, groups: Array, exemptions: Array, *, joined_anywhere: bool
) -> Contacts:
    """Find the contacts, given a group and an exemption for each curve.

    A joint is where a segment follows another, or open curves end together. With
    `joined_anywhere`, it is wherever two vertices coincide.
    """
    return Contacts._make(kernel.contacts(chains, groups, exemptions, joined_anywhere))


def exemptions_for(geometries: Array, exempt: Array) -> Array:
    """Give the curves that are `exempt` one exemption for each of their geometries."""
    return np.where(exempt, geometries + 1, 0)


def spots_near(segments: Array, spots: Array, reach: float) -> tuple[Array, Array]:
    """Return pairs of a segment and a spot, among them all those within reach of each other."""
    starts, ends = map(as_points, segments)
    if len(starts) <= _FEW_SEGMENTS:
        return kernel.scan_along(as_points(spots), starts, ends, reach)
    zeros = np.zeros(len(spots), np.intp)
    x, y = spots.real, spots.imag
    tree = kernel.BoxTree(Boxes(left=x, bottom=y, right=x, top=y, groups=zeros, exemptions=zeros))
    return tree.along(starts, ends, reach)
