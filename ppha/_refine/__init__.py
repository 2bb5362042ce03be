"""Subdivision of evenly spaced samples: `refine`, its pass, its ghosts and its gaps."""
