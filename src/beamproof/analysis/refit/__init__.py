"""New coefficients for a method, with their intervals and held-out figures."""
