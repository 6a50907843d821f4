"""The student plays, and Handrix follows."""
