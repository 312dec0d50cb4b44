"""The wide register's parameters. They stand apart, so that no other design has to load them."""

from ..codes.direct.wide import Wide as WideCode

__all__ = ["WideCode"]
