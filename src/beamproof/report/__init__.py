"""Content, figures and formats, which meet in one document model."""
