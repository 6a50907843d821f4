"""Key poses -> Clip, for signs and fingerspelling."""
