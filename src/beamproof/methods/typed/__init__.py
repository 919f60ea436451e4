"""Formulas that are typed as in Excel. They are read into a tree, and nothing is executed."""
