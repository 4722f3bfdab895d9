"""One tree with places for marks at its branches. It is no view itself: views add their marks to it."""
