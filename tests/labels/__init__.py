"""The pandas and xarray accessors."""
