"""Accuracy and speed figures, and the scripts that refit the shipped parameters."""
