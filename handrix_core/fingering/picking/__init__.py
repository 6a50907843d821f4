"""The picking hand: a finger or a stroke for each guitar note, once the strings are chosen."""
