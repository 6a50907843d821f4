"""Piano fingering: each hand is searched on its own, the left as the mirror image of the right."""
