"""The error that every refusal in dbac raises."""


class DbacError(ValueError):
    """A request that cannot be served. The message gives the cause and the way out."""


class Undecided(DbacError):
    """A question that has an answer, but none within the limits."""


def unknown(what: str, name: str, known: list[str]) -> DbacError:
    """The error for a name that is not among the known ones, with the nearest of them."""
    from difflib import get_close_matches

    close = get_close_matches(name[:40], known, 1)
    advice = f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}"
    return DbacError(f"unknown {what} {name[:40]!r}; {advice}")
