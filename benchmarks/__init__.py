"""Speed and memory: `pytest benchmarks/speed`. Accuracy: `python -m benchmarks.accuracy`."""
