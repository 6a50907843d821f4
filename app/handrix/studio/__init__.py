"""The signing studio."""
