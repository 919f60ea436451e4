"""Checks of each specimen, repeats, and series."""
