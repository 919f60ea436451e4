"""What knows nothing of beams: errors, files, YAML documents and conditions."""
