"""The machine that we run on: its files, and the limits on size."""
