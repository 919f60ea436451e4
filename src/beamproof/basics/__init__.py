"""What knows nothing of beams: errors, files and YAML documents."""
