"""The instrument interface, its implementations, and the calls that work on any instrument."""
