"""Evidence from reading two words side by side, one symbol at a time."""
