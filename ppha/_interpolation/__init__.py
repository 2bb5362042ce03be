"""From the positions that a caller gives `interp` to numbers that the kernel can compare."""
