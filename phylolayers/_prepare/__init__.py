"""From the trees that were read to trees that can be compared: names, roots, taxa and supports."""
