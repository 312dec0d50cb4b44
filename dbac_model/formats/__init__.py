"""Reading and writing array files."""
