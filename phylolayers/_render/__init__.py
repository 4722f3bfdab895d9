"""One scene of lines, marks and text, with a screen and a print back end."""
