"""Other people's recordings of a stream, read as a series of transfers."""

from typing import NamedTuple


class Transfer(NamedTuple):
    """One beat. ``when`` says where in the capture it is.

    ``data`` is None if it cannot be read, and ``fault`` then says why. ``last`` is None if the
    capture does not show it. ``restart`` is set on the first beat after a reset or a seek.
    """

    when: str
    data: int | None
    last: int | None = None
    fault: str = ""
    restart: str = ""
