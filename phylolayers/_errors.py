"""The one exception that users see."""


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the tree, the cause and a remedy."""
