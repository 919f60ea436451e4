"""Quantities, units, subjects and derivations, and how people spell them."""
