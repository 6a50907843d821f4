"""Synthesised sound in step with the hands."""
