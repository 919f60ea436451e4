"""The statistics of the methods on any sample: summaries, trends and design values."""
