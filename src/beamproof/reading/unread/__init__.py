"""Columns that are not read, and whether they may matter."""
