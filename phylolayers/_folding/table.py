"""The user's table of taxa, as far as rows need it."""

from .._prepare.traits import column_title

__all__ = ["column_title"]
