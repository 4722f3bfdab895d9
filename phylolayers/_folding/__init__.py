"""From whole trees to the rows that are drawn. Start at `in_rows` in `steps.py`.

A row is true if, on the taxa shown, it is a clade of every tree or several children of one fork (`pieces`).
Folding merges taxa that are siblings in every tree, which loses no conflict (`merging`). Where that leaves
too many rows, a fit sets some taxa aside (`fitting`):

1. One tree, completed by the others, proposes nested sets of taxa (`guide`).
2. Of each set, the part that stays together in every tree is a candidate for a row (`candidates`).
3. The disjoint candidates of most worth are picked and made true. Strays that fit go back in (`choice`).
4. The rows are put in order. That may take extra rows, so step 3 is repeated until all have room (`rows`).
5. The strongest conflicts get rows of their own, while enough taxa are still shown.

The search works on numbered items (`forest`). It finds a list of `TaxaRow`s, each with its own taxa and
places, which `folds` labels and turns into the trees that are drawn.
"""
