"""Crossing minimisation in layered graphs. Works on integers and knows nothing of biology."""
