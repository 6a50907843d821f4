"""Score -> Fingering: one search, with candidates and costs for each instrument."""
