"""Clips, and the reduction of their curves."""
