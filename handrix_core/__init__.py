"""Fingering and hand motion, with no window."""
