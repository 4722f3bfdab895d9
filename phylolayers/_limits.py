"""Every size limit, in one place. A refusal for size has the word "limit" in it.

The solvers, which import nothing of ours, keep the limits of their own tables and grids.
"""

FILE_BYTES = 256 * 1024**2  # after unpacking
TREES_PER_FILE = 1_000_000
TAXA_PER_TREE = 250_000
TREES_DRAWN = 12
LAYERED_VERTICES = 40_000_000  # of all trees, once long branches are subdivided
MARKS = 100_000  # of each kind; past it, a sample of the crossings is marked
IMAGE_PIXELS = 150_000_000

# What the page's server keeps and does at once. The last three hold for each worker.
STORE_BYTES = 2 * 1024**3
STORE_SECONDS = 7 * 24 * 3600  # after the last use
PAGE_SECONDS = 600  # the longest search that a page can ask for
MEMORY_NODES = 4_000_000  # of the trees and layouts that stay in memory
LAYOUTS_AT_ONCE = 4
SEARCHES_AT_ONCE = 3  # a visitor has two at most, and so never holds them all
