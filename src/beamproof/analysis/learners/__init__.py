"""Methods that each run trains."""
