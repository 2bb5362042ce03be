"""Streams that were pickled without a version name their settings by this module."""

from ._base.types import Settings

__all__ = ["Settings"]
