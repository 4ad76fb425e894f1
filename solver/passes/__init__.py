"""Meeting the tolerance: solving again with shorter cells and steps, until passes agree.

This folder has no record in the work space. It writes the caller's `Outcome`.
"""
