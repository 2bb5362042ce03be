"""What the pandas and xarray accessors share. Both libraries keep labels in a pandas Index."""

from .changes import Change as Change
from .changes import Interpolation as Interpolation
from .changes import Refinement as Refinement
from .variables import changed as changed
