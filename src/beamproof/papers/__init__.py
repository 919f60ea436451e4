"""A folder for each paper: its audit, its own analyses and its sections of the report."""
