"""The ``dbac`` command: parse, call, print."""
