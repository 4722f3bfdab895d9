"""Concordance in words, as a list, and as files."""
