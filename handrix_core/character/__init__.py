"""A user's rigged character: its bones by role, its proportions, and its pose for a clip."""
