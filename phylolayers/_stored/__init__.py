"""The saved form of the values that all views share."""
