"""Speed and memory: `pytest benchmarks`. Accuracy: `python -m benchmarks.accuracy`."""
