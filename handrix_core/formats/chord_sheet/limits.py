"""Bounds on a chord sheet, which has room for a songbook of some forty songs."""

MAX_SHEET_CHARACTERS = 500_000
MAX_SHEET_LINES = 10_000
MAX_SHEET_COLUMNS = 2_000
MAX_CHORDS = 4_000
MAX_CHORD_NAMES = 200
