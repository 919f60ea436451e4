"""One member, for `predict`."""
