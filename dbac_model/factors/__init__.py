"""Perfect factors: sets of equally long cycles that hold every n-tuple once."""
