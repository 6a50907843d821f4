"""The motion lab."""
