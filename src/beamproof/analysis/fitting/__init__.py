"""One way to fit a formula or a learner to tests, and one way to hold them out."""
