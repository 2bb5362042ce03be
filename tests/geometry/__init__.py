"""`refine_geometry`."""
