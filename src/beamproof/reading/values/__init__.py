"""Cells become values in N, mm and MPa."""
