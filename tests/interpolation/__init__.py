"""`interp` and `resize`."""
