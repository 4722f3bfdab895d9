"""The windows of a genome, in words and files."""
