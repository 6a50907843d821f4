"""Joint angles as CSV: a `time` column and one column a curve."""
