"""What every workspace shares: the window, its documents, the transport, the worker and the theme."""
