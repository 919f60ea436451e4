"""What has changed since the baseline: in sentences, in a table and a figure, and as evidence in full."""
