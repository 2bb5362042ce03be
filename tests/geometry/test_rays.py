"""The ray test, which tells whether an arc has jumped over the start of another."""

import numpy as np
import pytest
import shapely

import ppha
from ppha._geometry.rays import Moves, changed_sides
from ppha._geometry.searches import chains_of
from ppha._polylines.ragged import Polylines


def arc(*points):
    return Polylines.tidied(np.array(points, float), np.array([0, len(points)], np.intp))


def has_changed_sides(old, new):
    """Move a spot while the tip of a > is cut off, from x = 4 to x = 2."""
    given, refined = arc((0, 0), (4, 4), (0, 8)), arc((0, 0), (2, 2), (2, 6), (0, 8))
    moves = Moves(np.array([old]), np.array([new]))
    return changed_sides(given, chains_of(refined), np.zeros(1, np.intp), moves).item()


def test_a_spot_that_the_arc_jumps_over_changes_sides():
    assert has_changed_sides(3 + 4.5j, 3 + 4.5j)
    assert not has_changed_sides(1 + 4.5j, 1 + 4.5j)


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        (-3 - 1j, -3 + 1j, False),
        (-3 + 7j, -3 + 9j, False),
        (-3 + 9j, -3 - 1j, False),
        (9 - 1j, 9 + 1j, False),
        (2 - 1j, 0.5 + 1j, True),
    ],
    ids=["the start", "the end", "both", "behind the spot", "beside the start, and over the arc"],
)
def test_a_ray_that_sweeps_over_an_end_is_corrected_for(old, new, changes):
    assert has_changed_sides(old, new) == changes
    assert has_changed_sides(new, old) == changes


@pytest.mark.parametrize(
    "lines",
    [
        [[(7, 2), (5, 6), (3, 5)], [(1, 6), (2, 0), (2, 3)]],
        [[(3, 0), (1, 7), (3, 2)], [(7, 4), (5, 0), (6, 1)]],
    ],
)
def test_lines_that_stay_apart_are_not_held_back_by_each_others_ends(lines):
    lines, options = shapely.linestrings(lines), {"spacing": 4, "shared_borders": True}
    free = ppha.refine_geometry(lines, 2, keep_valid=False, **options)
    assert (ppha.refine_geometry(lines, 2, **options) == free).all()
