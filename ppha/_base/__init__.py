"""The vocabulary that all subjects share: types, checks, schemes, the grid and limits."""
