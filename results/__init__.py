"""Histories, their stored form, plots and the report."""
