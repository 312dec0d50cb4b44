"""Feedback shift registers in one and two dimensions, stepped a state at a time."""
