"""`refine`, its rules and its kernel."""
