"""Accuracy, beside peers and beside the truth: `python -m benchmarks.accuracy`."""
