"""Quantities with units, files as people save them, and the error types."""
