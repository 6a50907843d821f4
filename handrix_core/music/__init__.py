"""Scores, musical time, and the geometry of the instruments."""
