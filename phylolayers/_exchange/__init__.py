"""What comes in and what goes out: sources, saved comparisons and exported files."""
