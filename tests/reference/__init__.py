"""Closed forms, independent solvers and generators of synthetic cases, which the tests and the benchmarks share."""
