"""Smoothing of whole geometries."""
