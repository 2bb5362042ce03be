"""No row of the manual's tables of replacements lacks a test."""

import ast
from pathlib import Path

from .rows import ROWS


def test_every_row_is_named_by_a_test():
    trees = (ast.parse(path.read_text("utf-8")) for path in Path(__file__).parent.glob("test_*.py"))
    nodes = (node for tree in trees for node in ast.walk(tree))
    named = {node.value for node in nodes if isinstance(node, ast.Constant)}
    assert ROWS
    assert [first_cell for first_cell in ROWS if first_cell not in named] == []
