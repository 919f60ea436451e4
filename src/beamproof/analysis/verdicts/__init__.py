"""Judge each method on tests that it has not seen, where it claims to hold. The report's verdicts come from here."""
