"""The guitar and piano workspace."""
