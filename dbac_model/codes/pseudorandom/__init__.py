"""Pseudo-random array codes: odd sides, a linear 2D register, and every window but zero."""

NAME = "pseudorandom"  # what follows "@" in a recipe
