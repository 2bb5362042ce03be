"""Values at any position: `interp` and `resize`."""
