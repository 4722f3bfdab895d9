"""What there is to find out about trees: conflicts, distances, a consensus."""
