"""The cores of the test card."""
