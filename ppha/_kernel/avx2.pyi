from .baseline import refine_lanes as refine_lanes
from .baseline import refine_runs as refine_runs
