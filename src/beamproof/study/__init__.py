"""A study: its folder, its settings and its user's methods."""
