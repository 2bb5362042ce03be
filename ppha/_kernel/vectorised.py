"""The modules that setup.py compiles once for each instruction set, as `subdivision_avx2`."""

VECTORISED = ("subdivision", "interp", "resampling", "paths", "smooth")
