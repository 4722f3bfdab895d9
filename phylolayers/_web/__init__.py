"""The Dash page: thin callbacks that turn the state of a browser tab into a picture and panels."""
