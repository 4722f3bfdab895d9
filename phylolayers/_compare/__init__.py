"""Trees made comparable: names, rooting, clades, conflicts and distances."""
