"""The kinds of load, one in each file. `applied.py` has what they share, and `kinds.py` lists them."""
