"""Reproduces the figures of `docs/research.md`, and the fixtures of the research suite.

Run each module from the `models` folder, as `python -m research.studies.NAME`.
"""
