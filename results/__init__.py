"""What a study gives back: one class for each result, a file each.

`derived/` computes what follows from a run. `plots/`, `stored/` and `report/` only read a result, whose methods import
them when they are called.
"""
