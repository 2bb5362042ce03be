"""Masks, files and Dask arrays."""
