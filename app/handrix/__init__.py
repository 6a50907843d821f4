"""The Handrix command line and window."""
