"""The model factor, and from it prediction intervals and resistance factors."""
