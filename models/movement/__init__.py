"""Trains the movement network and its rivals. See README.md."""
