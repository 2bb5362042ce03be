"""`Curve` and `Curves`."""
