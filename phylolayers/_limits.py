"""Every size limit, in one place. A refusal for size has the word "limit" in it."""

FILE_BYTES = 256 * 1024**2  # after unpacking
TAXA_PER_TREE = 250_000
TREES_DRAWN = 12
LAYERED_VERTICES = 40_000_000  # of all trees, once long branches are subdivided
IMAGE_PIXELS = 150_000_000
