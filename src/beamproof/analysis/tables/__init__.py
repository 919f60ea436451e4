"""The result tables: their rows, their storing, and their changes since a baseline."""
