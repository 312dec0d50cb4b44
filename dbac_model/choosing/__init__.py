"""From a screen or a paper to a code, its region, and what a view of it is sure to tell."""
