"""The balls of a coset are disjoint. Start at `disjoint`."""
