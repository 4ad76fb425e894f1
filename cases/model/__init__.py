"""The tables of a case file: their keys, labels and ranges, and the rules within each."""
