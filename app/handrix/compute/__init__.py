"""The long-lived process that solves and poses, so that the window keeps its interpreter to itself."""
