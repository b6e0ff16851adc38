"""Fits the freeze detector. README.md is its card."""
