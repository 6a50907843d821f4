"""The picking hand in motion: fingers, a pick, strums, palm mutes and taps."""
