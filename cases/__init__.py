"""The case model, case files, the bundled cases, and turning a case into the column that the solver takes."""
