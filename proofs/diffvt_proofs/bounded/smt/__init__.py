"""Engines that hand z3 the terms made by running the spec."""
