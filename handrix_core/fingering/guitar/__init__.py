"""Guitar fingering: string, fret, finger and hand position, chosen together in one search."""
