"""Speed and memory, beside peers and beside ppha itself: `pytest benchmarks/speed`."""
