"""What a lesson needs on top of a fingering: comparisons, reasons, difficulty and sound."""
