"""The test card: frames of colour in which every piece tells where it came from."""
