"""From a comparison to coordinates: rows, layers, root order, places and crossings."""
