"""Engines that try every case."""
