"""A file becomes specimens: cells, layout, columns, values and descriptions."""
