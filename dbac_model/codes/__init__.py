"""Array codes in closed form, and the window count that judges them."""
