"""Engines that try seeded cases at lengths which no search reaches. They test, and prove nothing."""
