"""Each method on each specimen of a dataset, and what its predictions show about the data."""
