"""What the pandas and xarray accessors share. Both libraries keep labels in a pandas Index."""
