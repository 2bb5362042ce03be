"""Refined curves: `refine_curve` and `refine_curves`."""
