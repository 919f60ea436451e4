"""What a referee may ask for: folded in the HTML, and printed with `length: full`."""
