"""A name that studies/site/ still imports from here. It belongs to values.py."""

from .values import read_spec as read_spec
