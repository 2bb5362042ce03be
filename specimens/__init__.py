"""Inputs and measurements that the tests and the benchmarks share."""
