"""Fingering -> Clip, for guitar and for piano."""
