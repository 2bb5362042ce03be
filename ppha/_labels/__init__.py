"""What the pandas and xarray accessors share. Both libraries keep labels in a pandas Index."""

from .refinement import Refinement as Refinement
from .resampling import Resampling as Resampling
from .variables import Change as Change
from .variables import changed as changed
