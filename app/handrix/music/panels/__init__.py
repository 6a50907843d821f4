"""The tabs beside the music."""
