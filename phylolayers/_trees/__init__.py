"""The values that pass from stage to stage: a tree, and trees that are ready to be compared."""
