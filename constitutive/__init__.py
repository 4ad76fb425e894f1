"""Compression, flow and creep laws: one law a file."""
