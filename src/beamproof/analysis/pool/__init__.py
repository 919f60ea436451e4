"""The tests of several datasets, each once, and the samples and groups that are taken from them."""
