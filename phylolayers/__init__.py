"""Overlay phylogenetic trees on one leaf axis, with the provably fewest crossings."""

__version__ = "0.1.0"
