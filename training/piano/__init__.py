"""The piano's data, and its loss."""
