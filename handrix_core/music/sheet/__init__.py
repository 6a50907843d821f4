"""A score as it is set on the page: voices, rests, ties, accidentals, clefs and slurs."""
