"""Checks of finished answers against the trees, so that a fault in a search shows no false picture.

They restate what an answer must mean, in near-linear time. They read only the columns of a tree, and use
nothing of the searches or of the arithmetic on clades. Each view adds its own in a file `check.py`.
"""
