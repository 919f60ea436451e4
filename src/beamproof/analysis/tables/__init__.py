"""The result tables: their rows, and their storing."""
