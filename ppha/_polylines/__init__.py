"""Ragged polylines in plain arrays. Nothing here knows of Shapely."""
