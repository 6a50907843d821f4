"""Synthetic takes for the note detector."""
