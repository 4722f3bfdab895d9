"""The one tree that others are measured against: which it is, and where its root goes."""
