"""The three topologies of one branch along a genome (Martin and Van Belleghem, Genetics 206, 2017)."""

from .values import Genome, Track, Window

__all__ = ["Genome", "Track", "Window"]
