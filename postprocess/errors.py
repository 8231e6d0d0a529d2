"""How reading a result can fail."""


class ResultError(ValueError):
    """A stored result is missing or cannot be read."""
