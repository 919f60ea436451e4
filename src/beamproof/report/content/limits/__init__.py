"""What must not be concluded, and as evidence what the verdicts rest on."""
