"""The fingered music on paper."""
