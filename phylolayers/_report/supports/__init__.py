"""Supports in words, as lists, and as files."""
