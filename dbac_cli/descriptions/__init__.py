"""What ``dbac info`` says: a module for each kind of design, loaded only for that kind."""
