"""When an obligation fails, look for a counterexample. Nothing here can lead to "proved"."""
