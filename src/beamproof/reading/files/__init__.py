"""A file's cells, whatever its format."""
