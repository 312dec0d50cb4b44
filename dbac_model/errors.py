"""The error that every refusal in dbac raises."""


class DbacError(ValueError):
    """A request that cannot be served. The message gives the cause and the way out."""
