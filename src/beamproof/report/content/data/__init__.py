"""The data and the assumptions: in short, and as evidence every finding and record."""
