"""The guitar's data, and its loss."""
