"""Where the table stands on a sheet."""
