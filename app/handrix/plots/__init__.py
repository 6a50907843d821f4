"""Plots that share a playhead."""
