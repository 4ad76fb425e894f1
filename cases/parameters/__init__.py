"""Naming the numbers of a case, so that a study can vary them."""
