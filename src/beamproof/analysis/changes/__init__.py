"""What has changed between two states of a study, and whether its conclusions stand."""
