"""Formulas, ranges, conditions and constants, typed as in Excel. They are read into a tree, and nothing is executed."""
