"""A reference against other analyses: which have each of its branches, or a named clade, and how firmly.

The rules are TreeGraph 2's (Stöver and Müller, BMC Bioinformatics 11: 7, 2010). With a threshold they give
the four grades of DiscoVista (Sayyari, Whitfield and Mirarab, Mol. Phylogenet. Evol. 122, 2018).
"""

from .judging import judged
from .values import Grade, Judged, JudgedSplit, NamedClade, Opinion, State, Witness

__all__ = ["Grade", "Judged", "JudgedSplit", "NamedClade", "Opinion", "State", "Witness", "judged"]
