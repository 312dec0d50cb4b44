"""One-dimensional sequences and the operators on them."""
