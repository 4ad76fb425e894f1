"""Turning a case into the solver's arrays."""
