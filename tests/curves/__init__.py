"""Curves in plain arrays."""
