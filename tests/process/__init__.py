"""Builds, threads and the limits of the process."""
